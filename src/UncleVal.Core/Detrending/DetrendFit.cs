using UncleVal.Fitting;
using UncleVal.Models;
using UncleVal.Photometry;
using UncleVal.Recipe;
using UncleVal.Visits;

namespace UncleVal.Detrending;

/// <summary>The curves that a detrending is fitted to.</summary>
/// <param name="Sample">Curves in memory, in order of their objects. Those marked as variable have no say.</param>
/// <param name="Bands">All the bands of the catalog.</param>
/// <param name="Image">The image that the fluxes were measured on.</param>
/// <param name="Features">The columns that the error model may read.</param>
/// <param name="Conditions">The columns to which each star may respond in its own way.</param>
internal sealed record DetrendData(
    IReadOnlyList<LightCurve> Sample,
    IReadOnlyList<string> Bands,
    ImageKind Image,
    IReadOnlyList<string> Features,
    IReadOnlyList<string> Conditions
)
{
    /// <summary>The whole catalog, where the sample holds only a part of it.</summary>
    public ICurveSource? Catalog { get; init; }

    /// <summary>The sample's share of the catalog's measurements.</summary>
    public double SampledShare { get; init; } = 1;
}

/// <summary>A fitted detrending.</summary>
/// <param name="Model">The model.</param>
/// <param name="Priors">How much each of its visit terms varies, or null if it has none.</param>
/// <param name="IsCalibrated">False if there were too few constant stars, so that nothing was changed.</param>
internal sealed record DetrendResult(DetrendModel Model, VisitPriors? Priors, bool IsCalibrated);

/// <summary>
/// Fits a detrending by alternation. Better errors give better weights, and so better trends, and with the trends gone
/// the errors shrink. Everything is settled on the sample. A larger catalog is then read once for the visits' terms and
/// once for their error scales, each only if the sample has shown that there are any.
/// </summary>
internal sealed class DetrendFit(DetrendData data, Action<string> announce, CancellationToken cancellation)
{
    /// <summary>Each round fits the errors and the stars' responses anew.</summary>
    private const int Rounds = 3;

    /// <summary>The alternations between the stars' means and the visits' terms in a round.</summary>
    private const int StepsPerRound = 3;

    private readonly LightCurve[] sample = [.. data.Sample.Where(curve => !curve.IsVariable)];

    public DetrendResult Run()
    {
        announce("Finding the visits");
        VisitIndex? index = sample.Length == 0 ? null : VisitFinder.Find(sample);
        ModelSpec spec = ModelSpecs.Fit(
            new CurveSet(sample, data.Bands, StandIn.Partner),
            data.Bands,
            data.Image,
            data.Features,
            dropsConstant: true
        );
        var errorFit = new ErrorFit(new Model(spec, new ParameterSet(seed: 0)), index, cancellation);
        if (errorFit.Quick(Copies()) is not { } first)
        {
            return new DetrendResult(
                new DetrendModel(new Trends(errorFit.Reported), errorFit.Reported),
                null,
                IsCalibrated: false
            );
        }

        announce("Fitting the trends");
        var trends = new Trends(first) { Basis = index is null ? null : BasisOf(index) };
        VisitTermFit? visits = trends.Basis is null ? null : new VisitTermFit(trends.Basis);
        for (int round = 1; round <= Rounds; round++)
        {
            trends = FitVisits(visits, trends, prunes: round > 1);
            trends = trends with { Responses = ResponseFit.Run(trends, sample, data.Conditions) };
            if (round > 1 && !trends.ChangeFluxes)
                break;
            trends = trends with { Weighting = errorFit.Quick(Detrended(trends)) ?? trends.Weighting };
        }

        // The last terms must come from the very weights that scoring will compute, or the leverages would be wrong.
        trends = FitVisits(visits, trends, prunes: true);
        if (visits is not null && data.Catalog is not null)
            trends = visits.Step(trends, data.Catalog, prunes: false, data.SampledShare);

        announce("Calibrating the errors");
        ICurveSource? catalog = data.Catalog is null ? null : new DetrendedCurves(data.Catalog, trends);
        FittedErrors errors = errorFit.Full(Detrended(trends), catalog) ?? trends.Weighting;
        return new DetrendResult(new DetrendModel(trends, errors), visits?.Priors, IsCalibrated: true);
    }

    /// <summary>
    /// A copy of a curve as the error model is to learn from it. The correction's own uncertainty is added to the error
    /// afterwards, so its share of each residual is taken out here.
    /// </summary>
    private static LightCurve WithoutTrends(LightCurve curve, Trends trends)
    {
        LightCurve copy = curve.Copy();
        if (!trends.ChangeFluxes)
            return copy;
        float[] correctionError = new float[curve.Count];
        float mean = trends.Remove(curve, [], copy.Flux, correctionError);
        float[] sigma = trends.Weighting.Sigma(curve);
        for (int i = 0; i < sigma.Length; i++)
        {
            float ratio = correctionError[i] / sigma[i];
            copy.Flux[i] = mean + ((copy.Flux[i] - mean) / MathF.Sqrt(1 + (ratio * ratio)));
        }
        return copy;
    }

    private Trends FitVisits(VisitTermFit? visits, Trends trends, bool prunes)
    {
        for (int step = 1; visits is not null && step <= StepsPerRound; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            trends = visits.Step(trends, new CurvesInMemory(sample), prunes && step == 1);
        }
        return trends;
    }

    private TrendBasis BasisOf(VisitIndex index)
    {
        ILookup<string, LightCurve> byBand = sample.ToLookup(curve => curve.Band);
        return new TrendBasis(index, Array.ConvertAll(index.Bands, band => BandScale.Of([.. byBand[band]])));
    }

    /// <summary>The variability filter marks the curves that it is given, so it gets copies.</summary>
    private LightCurve[] Copies() => Array.ConvertAll(sample, curve => curve.Copy());

    private LightCurve[] Detrended(Trends trends)
    {
        var detrended = new LightCurve[sample.Length];
        Parallel.For(0, sample.Length, c => detrended[c] = WithoutTrends(sample[c], trends));
        return detrended;
    }

    private sealed class DetrendedCurves(ICurveSource curves, Trends trends) : ICurveSource
    {
        public Cluster? Cluster => curves.Cluster;

        public void ForEach(Func<Action<LightCurve>> createWorker) =>
            curves.ForEach(() =>
            {
                Action<LightCurve> worker = createWorker();
                return curve => worker(WithoutTrends(curve, trends));
            });
    }
}
