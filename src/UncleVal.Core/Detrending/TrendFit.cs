using UncleVal.Fitting;
using UncleVal.Noise;
using UncleVal.Photometry;
using UncleVal.Visits;

namespace UncleVal.Detrending;

/// <summary>Fits the part of the noise model that changes fluxes: the visits' terms and the stars' responses.</summary>
/// <param name="sample">The stars in memory.</param>
/// <param name="index">Their visits, if any are known.</param>
/// <param name="conditions">The columns to which each star may respond in its own way.</param>
/// <param name="sampledShare">The sample's share of the catalog's measurements.</param>
internal sealed class TrendFit(
    IReadOnlyList<LightCurve> sample,
    VisitIndex? index,
    IReadOnlyList<string> conditions,
    double sampledShare
)
{
    /// <summary>The alternations between the stars' means and the visits' terms in a step.</summary>
    private const int Alternations = 3;

    private readonly VisitTermFit? visits = index is null ? null : new VisitTermFit(TrendBasis.Of(index, sample));

    /// <summary>Null until the first step.</summary>
    public Trends? Trends { get; private set; }

    /// <summary>Fits the trends anew with these errors as weights, and returns the sample without them.</summary>
    public LightCurve[] Step(FittedErrors errors)
    {
        // The first weights are too rough to say which terms are needless.
        bool prunes = Trends is not null;
        Trends trends = (Trends ?? new Trends(errors) { Basis = visits?.Basis }) with { Weighting = errors };
        for (int step = 0; visits is not null && step < Alternations; step++)
            trends = visits.Step(trends, new CurvesInMemory(sample), prunes && step == 0);
        Trends = trends with { Responses = ResponseFit.Run(trends, sample, conditions) };

        var detrended = new LightCurve[sample.Count];
        Parallel.For(0, sample.Count, c => detrended[c] = Without(Trends, sample[c]));
        ShapeFilter.Mark(detrended);
        return detrended;
    }

    /// <summary>
    /// The last terms come from the very weights that scoring computes, or the leverages would be wrong.
    /// </summary>
    /// <param name="errors">The final errors.</param>
    /// <param name="catalog">All the stars, or null if the sample holds them all.</param>
    public void Finish(FittedErrors errors, ICurveSource? catalog)
    {
        Trends = Trends! with { Weighting = errors };
        if (visits is not null)
            Trends = visits.Step(Trends, catalog ?? new CurvesInMemory(sample), prunes: false, sampledShare);
    }

    /// <summary>Some other curves without the present trends.</summary>
    public ICurveSource Detrend(ICurveSource curves) => new DetrendedCurves(curves, Trends!);

    /// <summary>
    /// A copy of a curve as the errors are to be learned from it. The correction's own uncertainty is added to the
    /// error afterwards, so its share of each residual is taken out here.
    /// </summary>
    private static LightCurve Without(Trends trends, LightCurve curve)
    {
        LightCurve copy = curve.Copy();
        if (!trends.ChangeFluxes)
            return copy;

        Detrended detrended = trends.Remove(curve, []);
        for (int i = 0; i < copy.Count; i++)
        {
            float ratio = detrended.CorrectionError[i] / detrended.Sigma[i];
            copy.Flux[i] = detrended.Mean + ((detrended.Flux[i] - detrended.Mean) / MathF.Sqrt(1 + (ratio * ratio)));
        }
        return copy;
    }

    private sealed class DetrendedCurves(ICurveSource curves, Trends trends) : ICurveSource
    {
        public Cluster? Cluster => curves.Cluster;

        public void ForEach(Func<Action<LightCurve>> createWorker) =>
            curves.ForEach(() =>
            {
                Action<LightCurve> worker = createWorker();
                return curve => worker(Without(trends, curve));
            });
    }
}
