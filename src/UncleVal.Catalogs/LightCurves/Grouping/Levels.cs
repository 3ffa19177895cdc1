using UncleVal.Conventions;
using UncleVal.LightCurves.Measurements;

namespace UncleVal.LightCurves.Grouping;

/// <summary>Joins the parts of a light curve to which a survey has given different levels.</summary>
internal static class Levels
{
    /// <summary>A template changes this many days or fewer from the survey's date, field by field.</summary>
    private const double MaxDelay = 30;

    /// <summary>Fewer measurements cannot show that a star is at rest.</summary>
    private const int MinMeasurements = 8;

    /// <summary>The median of |a − b| for a and b from N(0,1), and the error of a median over a mean's.</summary>
    private const double MedianDifference = 0.954;
    private const double MedianError = 1.25;

    /// <summary>Changes the fluxes in place. Only the usable measurements, or if empty all, have a say.</summary>
    public static void Join(Catalog catalog, CurveOrder curves, SpilledBatch batch, ReadOnlySpan<bool> usable)
    {
        bool hasParts = catalog.Fields.Has(CatalogFields.Part);
        if (!hasParts && catalog.TemplateChanges.Length == 0)
            return;
        Span<float> flux = batch.Column<float>(LightCurveColumns.Flux);
        Span<float> error = batch.Column<float>(LightCurveColumns.FluxErr);
        for (int curve = 0; curve < curves.Count; curve++)
        {
            ReadOnlySpan<int> indices = curves.Indices[curves.Starts[curve]..curves.Starts[curve + 1]];
            ReadOnlySpan<float> parts = batch.Values(CatalogFields.Part);
            List<(double Place, double Flux)> points = [];
            foreach (int i in indices)
            {
                if (usable.IsEmpty || usable[i])
                    points.Add((hasParts ? parts[i] : batch.Mjd[i], flux[i]));
            }
            Dictionary<double, double> scales = hasParts ? Scales(points) : [];
            List<(double Time, double Size)> steps = hasParts ? [] : Steps(points, catalog.TemplateChanges);
            foreach (int i in indices)
            {
                float scale = hasParts ? (float)scales.GetValueOrDefault(parts[i], 1) : 1;
                flux[i] *= scale;
                error[i] *= scale;
                foreach ((double time, double size) in steps)
                    flux[i] -= batch.Mjd[i] >= time ? (float)size : 0;
            }
        }
    }

    /// <summary>What brings each part's median to the whole curve's. Each has its own aperture.</summary>
    private static Dictionary<double, double> Scales(List<(double Part, double Flux)> points)
    {
        double whole = FirstRows.Median(points.Select(point => point.Flux));
        return points
            .GroupBy(point => point.Part, point => point.Flux)
            .Select(part => (part.Key, Scale: whole / FirstRows.Median(part)))
            .Where(part => part.Scale > 0 && double.IsFinite(part.Scale))
            .ToDictionary();
    }

    /// <summary>
    /// The steps between the baselines of successive templates, where they differ by 3σ. Making the curve continuous
    /// instead would take the rise or fall of a transient for a step.
    /// </summary>
    private static List<(double Time, double Size)> Steps(List<(double Time, double Flux)> points, double[] changes)
    {
        List<(double, double)> steps = [];
        (double Level, double Error)? last = null;
        double[] edges = [double.NegativeInfinity, .. changes, double.PositiveInfinity];
        foreach ((double start, double end) in edges.Zip(edges.Skip(1)))
        {
            var era = points.Where(point => point.Time >= start && point.Time < end);
            if (Baseline([.. era.Select(point => point.Flux)]) is not { } next)
                continue;
            if (last is { } before && Math.Abs(next.Level - before.Level) > 3 * double.Hypot(next.Error, before.Error))
                steps.Add((TimeOfStep(points, start, before.Level, next.Level), next.Level - before.Level));
            last = next;
        }
        return steps;
    }

    /// <summary>
    /// The level at which a curve rests, or null if it does not. Transients only add flux, so the search starts from
    /// the lower quartile. A third of the measurements must lie within 2.5σ, and not drift by more than σ/2 or chance.
    /// </summary>
    private static (double Level, double Error)? Baseline(double[] flux)
    {
        if (flux.Length < MinMeasurements)
            return null;
        double noise = FirstRows.Median(flux.Zip(flux.Skip(1), (a, b) => Math.Abs(a - b))) / MedianDifference;
        double level = flux.Order().ElementAt(flux.Length / 4);
        double[] quiet = [];
        for (int pass = 0; pass < 3; pass++)
        {
            quiet = Array.FindAll(flux, value => Math.Abs(value - level) <= 2.5 * noise);
            level = FirstRows.Median(quiet);
        }
        double error = MedianError * noise / Math.Sqrt(quiet.Length);
        double drift = FirstRows.Median(quiet[(quiet.Length / 2)..]) - FirstRows.Median(quiet[..(quiet.Length / 2)]);

        // The difference of two halves has twice the error of the whole, and chance is taken to reach 3σ.
        bool isAtRest = quiet.Length * 3 >= flux.Length && Math.Abs(drift) <= Math.Max(noise / 2, 6 * error);
        return isAtRest ? (level, error) : null;
    }

    /// <summary>The time near a change that best parts the measurements into those of each level.</summary>
    private static double TimeOfStep(
        List<(double Time, double Flux)> points,
        double change,
        double before,
        double after
    )
    {
        (double Misfit, double Time) best = (0, change - MaxDelay);
        double misfit = 0;
        foreach ((double time, double flux) in points.Where(point => Math.Abs(point.Time - change) <= MaxDelay))
        {
            misfit += Math.Abs(flux - before) - Math.Abs(flux - after);
            if (misfit < best.Misfit)
                best = (misfit, Math.BitIncrement(time));
        }
        return best.Time;
    }
}
