using UncleVal.Noise;
using UncleVal.Photometry;
using UncleVal.Splits;
using UncleVal.Statistics;
using UncleVal.Visits;

namespace UncleVal.Detrending;

/// <summary>Measures a fitted detrending for its <see cref="DetrendSummary"/>.</summary>
internal static class DetrendSummarizer
{
    private const int BrightnessParts = 5;

    /// <summary>A curve looks variable when its χ² is this rare.</summary>
    private const double VariableChance = 0.001;

    /// <summary>
    /// With fewer stars than this on the typical visit, only a large fault of the visit could have shown.
    /// </summary>
    private const int FewStars = 10;

    public static DetrendSummary Of(DetrendModel model, bool isCalibrated, IReadOnlyList<LightCurve> sample)
    {
        Trends trends = model.Trends;
        LightCurve[] judged = [.. sample.Where(curve => curve.Count >= LogScore.MinimumLength)];
        Change[] changes = [.. judged.AsParallel().AsOrdered().Select(curve => ChangeOf(curve, model))];
        int partSize = Math.Max(1, (changes.Length + BrightnessParts - 1) / BrightnessParts);
        return new DetrendSummary
        {
            Visits = trends.Basis?.Index.Visits.Length ?? 0,
            VisitTerms = [.. trends.Terms.Terms.Select(term => NameOf((VisitTerm)term)).Distinct()],
            Responses = [.. trends.Responses.Select(response => response.Regressor.Name)],
            ByBrightness = [.. changes.OrderByDescending(change => change.Flux).Chunk(partSize).Select(GainOf)],
            ByBinLength =
            [
                .. TimescaleFit
                    .BinDays.AsParallel()
                    .AsOrdered()
                    .Select(days => ScatterOf(changes, days))
                    .OfType<BinnedScatter>(),
            ],
            SeasonDays = model.Timescales.Peers.Any(peers => peers.Season > 0) ? model.Timescales.SeasonDays : 0,
            Warnings = [.. new[] { WarningOfErrors(model, isCalibrated), WarningOf(trends) }.OfType<string>().Take(1)],
        };
    }

    public static string NameOf(VisitTerm term) =>
        term switch
        {
            VisitTerm.SkyOffset => "sky offset",
            VisitTerm.ZeroPoint => "zero point",
            VisitTerm.Magnitude or VisitTerm.MagnitudeSquared => "slope with magnitude",
            VisitTerm.Color => "slope with colour",
            VisitTerm.Extendedness => "offset of extended sources",
            VisitTerm.X or VisitTerm.Y => "slope with position",
            _ => "curvature with position",
        };

    private static string? WarningOfErrors(DetrendModel model, bool isCalibrated) =>
        isCalibrated || model.KeepsReportedErrors
            ? null
            : "There are too few constant stars to learn the noise from, so the errors are taken as white, and as "
                + "reported unless a star's own pairs within a night say otherwise. Give more stars of the same field.";

    private static string? WarningOf(Trends trends)
    {
        if (trends.Basis is { Index.IsFull: true })
        {
            return $"A model holds at most {VisitIndex.MaxSlots:N0} visits and detector images, so those with the "
                + "fewest stars are not corrected. Detrend the catalog by region or by band to correct them all.";
        }
        if (trends.Terms.Terms.Length > 0)
            return null;
        string outcome = trends.ChangeFluxes
            ? "no visit is corrected"
            : "the fluxes are left as they are, and only the errors are calibrated";
        if (trends.Basis?.Index is not { } index)
        {
            return $"No two stars share a visit, as far as the visit and time columns tell, so {outcome}."
                + " Give more stars of the same field.";
        }
        double stars = Median.Of([.. index.Visits.ToArray().Select(visit => (float)visit.Stars)]);
        return stars < FewStars
            ? $"The typical visit has {stars:F0} stars, too few to tell what they share, so {outcome}. "
                + "Give more stars of the same field."
            : null;
    }

    private static Change ChangeOf(LightCurve curve, DetrendModel model)
    {
        var values = new DetrendedValue[curve.Count];
        SlowNoise slow = model.Apply(curve, [], values);
        float[] flux = Array.ConvertAll(values, value => value.Flux);
        float[] error = Array.ConvertAll(values, value => value.Error);
        return new Change(
            curve.Id,
            LightCurve.Centre(curve.ScienceFlux),
            Series.Of(curve.Mjd, flux, error),
            LightCurve.Centre(Array.ConvertAll(values, value => value.WhiteError)),
            slow,
            NoiseShares.Of(values[0].WhiteError / values[0].Error, slow),
            Figures.Of(curve.Flux, curve.FluxErr),
            Figures.Of(flux, error)
        );
    }

    /// <summary>Null if hardly a curve is longer than one bin.</summary>
    private static BinnedScatter? ScatterOf(Change[] changes, double days)
    {
        List<float[]> residuals = [];
        List<(float Count, float Error, float WhiteError)> bins = [];
        foreach (Change change in changes)
        {
            var binned = new BinnedCurve(change.Series, change.Shares, days);
            if (binned.Bins.Count < 2)
                continue;
            residuals.Add(binned.Residuals());
            float single = LightCurve.Centre(change.Series.Errors);
            foreach (Bin bin in binned.Bins)
                bins.Add((bin.Count, bin.Error / single, (float)Math.Sqrt(binned.WhiteVariance(bin)) / single));
        }
        if (2 * residuals.Count <= changes.Length)
            return null;

        Estimate width = Estimate.Width(residuals);
        return new BinnedScatter
        {
            Days = days,
            Measurements = Median.Of([.. bins.Select(bin => bin.Count)]),
            Scatter = width.Value * Median.Of([.. bins.Select(bin => bin.Error)]),
            ScatterIfWhite = Median.Of([.. bins.Select(bin => bin.WhiteError)]),
            Width = width.Value,
            WidthUncertainty = width.Error,
        };
    }

    private static DetrendGain GainOf(Change[] part)
    {
        double MedianOf(Func<Change, double> figure) =>
            LightCurve.Centre([.. part.Select(change => (float)figure(change))]);
        double InMagnitudes(Func<Change, Figures> side) =>
            MedianOf(change => change.Flux) > MedianOf(change => change.Before.Scatter)
                ? MedianOf(change =>
                    change.Flux > 0 ? Magnitudes.ErrorFromFlux(change.Flux, side(change).Scatter) : double.NaN
                )
                : double.NaN;

        IEnumerable<IGrouping<ObjectKey, Change>> objects = part.GroupBy(change => change.Id);
        Estimate gain = Estimate.Mean([
            .. objects.Select(own =>
                (own.Sum(change => change.Before.Score - change.After.Score), own.Sum(change => change.Series.Count))
            ),
        ]);
        return new DetrendGain
        {
            Magnitude = Magnitudes.FromFlux(MedianOf(change => change.Flux)),
            LightCurves = part.Length,
            ScatterBefore = MedianOf(change => change.Before.Scatter),
            ScatterAfter = MedianOf(change => change.After.Scatter),
            MagnitudeScatterBefore = InMagnitudes(change => change.Before),
            MagnitudeScatterAfter = InMagnitudes(change => change.After),
            LookVariableBefore = part.Average(change => change.Before.LooksVariable ? 1 : 0),
            LookVariableAfter = part.Average(change => change.After.LooksVariable ? 1 : 0),
            Gain = gain.Value,
            GainUncertainty = gain.Error,
            WhiteNoise = MedianOf(change => change.WhiteError),
            NightNoise = MedianOf(change => change.Slow.Night),
            SeasonNoise = MedianOf(change => change.Slow.Season),
        };
    }

    private sealed record Change(
        ObjectKey Id,
        float Flux,
        Series Series,
        float WhiteError,
        SlowNoise Slow,
        NoiseShares Shares,
        Figures Before,
        Figures After
    );

    private sealed record Figures(double Scatter, double Score, bool LooksVariable)
    {
        public static Figures Of(ReadOnlySpan<float> flux, ReadOnlySpan<float> error)
        {
            float[] work = new float[flux.Length];
            int degrees = flux.Length - 1;
            double chiSquared = degrees * Math.Pow(Fitting.Scatter.Plain(flux, error, work), 2);
            bool looksVariable = Distributions.ChiSquaredCdf(chiSquared, degrees) > 1 - VariableChance;
            double mean = flux.ToArray().Average(value => (double)value);
            double variance = flux.ToArray().Sum(value => (value - mean) * (value - mean)) / degrees;
            return new Figures(Math.Sqrt(variance), LogScore.Of(flux, error, work), looksVariable);
        }
    }
}
