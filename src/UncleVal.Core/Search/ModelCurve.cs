using UncleVal.Periods;
using UncleVal.Photometry;

namespace UncleVal.Search;

/// <summary>An object's fitted model, to be drawn over its measurements.</summary>
internal static class ModelCurve
{
    /// <summary>The flux in a band at a date, or NaN for a band that is too short to have taken part.</summary>
    /// <param name="bands">All of the object's light curves.</param>
    /// <param name="kind">The model. One that cannot be fitted gives each band's level.</param>
    /// <param name="correctsTimes">As for <see cref="FoldOf"/>.</param>
    public static Func<string, double, double> Of(
        ReadOnlySpan<LightCurve> bands,
        VariabilityKind kind,
        bool correctsTimes = false
    )
    {
        if (JointCurve.DegreesOfFreedomOf(bands) < JointCurve.MinDegreesOfFreedom)
            return (_, _) => double.NaN;
        string[] names = [.. bands.ToArray().Select(curve => curve.Band).Order(StringComparer.Ordinal)];
        if (kind == VariabilityKind.Periodic && FoldOf(bands, correctsTimes) is { Reason: null } fold)
            return (band, mjd) => fold.FluxAt(mjd, Array.IndexOf(names, band));

        var models = new ModelComparison(bands);
        Dictionary<string, JointBand> joined = models.Curve.Bands.ToDictionary(band => band.Curve.Band);
        Func<double, double> shape = ShapeOf(models, kind);
        return (name, mjd) =>
            joined.TryGetValue(name, out JointBand? band)
                ? band.Level + (band.Unit * shape(mjd - models.Curve.Origin))
                : double.NaN;
    }

    /// <summary>
    /// The periodic model. Its bands are numbered in the order of their names, whatever that of the rows.
    /// </summary>
    /// <param name="bands">All of the object's light curves.</param>
    /// <param name="correctsTimes">Whether the times are as measured on the Earth.</param>
    public static PeriodSolution FoldOf(ReadOnlySpan<LightCurve> bands, bool correctsTimes)
    {
        LightCurve[] ordered = [.. bands.ToArray().OrderBy(curve => curve.Band, StringComparer.Ordinal)];
        return PeriodSearch.Run(PeriodInput.Of(ordered, correctsTimes), PeriodRange.Default);
    }

    private static Func<double, double> ShapeOf(ModelComparison models, VariabilityKind kind) =>
        kind switch
        {
            VariabilityKind.Event when models.Event is { } found => found.Bump.At,
            VariabilityKind.Flare => Through(models, models.Flare),
            VariabilityKind.Dips when models.Eclipse.LogEvidence > 0 => Through(models, models.Eclipse),
            VariabilityKind.Trend => time => models.Trend.Level + (models.Trend.Slope * time),
            VariabilityKind.Stochastic when !double.IsNaN(models.WalkEvidence) => models.Walk.Through(
                models.Nights,
                models.NightlyConstant.Level
            ),
            _ => _ => models.Constant.Level,
        };

    /// <summary>
    /// An excursion has a value only at the measurements, so any other time gets that of the nearest.
    /// </summary>
    private static Func<double, double> Through(ModelComparison models, Excursion run)
    {
        float[] times = models.Curve.Points.Times;
        float[] values = run.Model(times.Length);
        return time =>
        {
            int next = Array.BinarySearch(times, (float)time);
            next = Math.Clamp(next < 0 ? ~next : next, 1, times.Length - 1);
            return models.Constant.Level + values[time - times[next - 1] < times[next] - time ? next - 1 : next];
        };
    }
}
