using UncleVal.Fitting;
using UncleVal.Models;
using UncleVal.Noise;
using UncleVal.Photometry;
using UncleVal.Recipe;
using UncleVal.Statistics;

namespace UncleVal.Variability;

/// <summary>
/// Fits the <see cref="DefaultDetector"/>. Its reference is the noise law with the simplest terms, and its spread that
/// of the stars' own factors.
/// </summary>
internal static class DefaultDetectorFit
{
    /// <summary>The measurements that the fit needs. More would only cost time.</summary>
    public const int Budget = 200_000;

    /// <summary>
    /// Bounds the mean and the spread of constant stars' autocorrelation, so that a smooth curve is always flagged.
    /// </summary>
    private const double MaxCorrelation = 0.2;

    /// <summary>
    /// The reference is only a scale and a floor, so constant stars are allowed to miss it by at least this much.
    /// </summary>
    private const double MinSpread = 0.15;

    /// <param name="sample">
    /// Curves with the flux, its error, the science flux if there is one, and perhaps the extendedness.
    /// </param>
    /// <param name="bands">Every band that will be judged.</param>
    /// <param name="image">The image that the fluxes were measured on.</param>
    public static DefaultDetector Run(IReadOnlyList<LightCurve> sample, IReadOnlyList<string> bands, ImageKind image)
    {
        LightCurve[] curves = [.. sample.Where(curve => curve.Count >= 2).Select(curve => curve.Copy())];
        ShapeFilter.Mark(curves);
        string flux = image == ImageKind.Direct ? LightCurveColumns.Flux : LightCurveColumns.ScienceFlux;
        IEnumerable<string> features = new[] { flux, LightCurveColumns.Extendedness }.Where(name =>
            curves.Length > 0 && curves[0].IndexOf(name) >= 0
        );
        ModelSpec spec = ModelSpecs.Fit(new CurveSet(curves, bands), bands, image, features, dropsConstant: true);
        var fit = new NoiseFit(new Model(spec, new ParameterSet(seed: 0)), curves)
        {
            First = LinearTerm.Unity.With(Coefficient.MainEffects(spec)),
            ChoosesTerms = false,
        };
        var detector = new DefaultDetector(fit.Run().Model, Math.Max(MinSpread, fit.Votes?.OwnSpread ?? 0));
        return new DefaultDetector(detector.Reference, detector.Spread, CorrelationOf(curves, detector));
    }

    /// <summary>Nights and seasons make the noise of real constant stars correlated too.</summary>
    private static Population CorrelationOf(LightCurve[] curves, DefaultDetector detector)
    {
        List<Estimate> correlations = [];
        foreach (LightCurve curve in curves.Where(curve => curve.Count >= RankAutocorrelation.MinLength))
        {
            float[] sigma = new float[curve.Count];
            float[] residuals = new float[curve.Count];
            detector.ExpectedErrors(curve, sigma);
            if (Scatter.Plain(curve.Flux, sigma, residuals) <= detector.ScatterLimit(curve.Count))
                correlations.Add(RankAutocorrelation.EstimateOf(residuals));
        }
        (double mean, double spread) = Population.Of(correlations);
        return new Population(Math.Clamp(mean, 0, MaxCorrelation), Math.Min(spread, MaxCorrelation));
    }
}
