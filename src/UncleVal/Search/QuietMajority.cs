using UncleVal.Fitting;
using UncleVal.Photometry;
using UncleVal.Recipe;
using UncleVal.Statistics;

namespace UncleVal.Search;

/// <summary>
/// Whether most of a catalog's stars are constant, so that they can show what constant stars look like.
/// </summary>
internal static class QuietMajority
{
    /// <summary>
    /// Under errors that were learned elsewhere, the typical constant star scatters by less than this many.
    /// </summary>
    private const double MaxScatter = 2;

    /// <summary>
    /// The noise of constant stars is never so correlated, in time or between bands, in the typical object.
    /// </summary>
    private const double MaxCorrelation = 0.5;

    /// <summary>
    /// Errors that were learned from the catalog itself fit its stars whatever they do. But no survey's constant stars
    /// scatter by a large share of their flux and by many reported errors too.
    /// </summary>
    public static bool ByReportedErrors(IReadOnlyList<LightCurve> sample)
    {
        LightCurve[] reported = [.. sample.Where(IsLongEnough).Select(WithReportedErrors)];
        return reported.Length == 0
            || !Plausibility.Of(reported, curve => Scatter.Robust(curve.Flux, curve.FluxErr)).LooksVariable;
    }

    public static bool ByModelErrors(IReadOnlyList<LightCurve> sample) =>
        !(
            Median.Of([.. sample.Where(IsLongEnough).Select(curve => (float)Scatter.Robust(curve.Flux, curve.FluxErr))])
            > MaxScatter
        );

    public static bool ByCorrelations(IReadOnlyList<ObjectStatistics> objects)
    {
        int tested = objects.Count(own => own.IsTested);
        bool IsCorrelated(ObjectStatistics own) =>
            own.IsTested
            && (
                own.Figures.Effects[Effects.Time].Value > MaxCorrelation
                || own.Figures.Effects[Effects.Bands].Value > Math.Atanh(MaxCorrelation)
            );
        return 2 * objects.Count(IsCorrelated) <= tested;
    }

    private static bool IsLongEnough(LightCurve curve) => curve.Count >= LogScore.MinimumLength;

    private static LightCurve WithReportedErrors(LightCurve curve)
    {
        LightCurve copy = curve.Copy();
        curve.Values(SearchInput.ReportedError).CopyTo(copy.FluxErr);
        return copy;
    }
}
