using UncleVal.Fitting;
using UncleVal.Models;
using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Variability;

/// <summary>
/// Fits the <see cref="DefaultDetector"/>: flag, fit the rest, and repeat. It starts from the quietest stars and works
/// upwards, so it takes in any population that is continuous with them, however large its u, and not one that stands
/// apart.
/// </summary>
internal static class DefaultDetectorFit
{
    /// <summary>The measurements that the fit needs. More would only cost time.</summary>
    public const int Budget = 200_000;

    private const int MaxRounds = 8;

    /// <summary>The fit has settled when a round changes the number of quiet curves by less than this share.</summary>
    private const double SettledShare = 0.002;

    /// <summary>The first guess matches this quantile of the scatters: a quiet one even if half vary.</summary>
    private const double StartingQuantile = 0.3;

    /// <summary>The scatter of a shorter curve is nearly all sampling error, and says nothing of the spread.</summary>
    private const int MinSpreadLength = 6;

    /// <summary>The share of a Gaussian that lies more than one standard deviation below its mean.</summary>
    private const double OneSigmaBelow = 0.1587;

    /// <summary>
    /// Bounds the mean and the spread of constant stars' autocorrelation, so that a smooth curve is always flagged.
    /// </summary>
    private const double MaxCorrelationSpread = 0.2;

    /// <summary>
    /// The reference is only a scale and a floor, so constant stars are allowed to miss it by at least this much.
    /// </summary>
    private const double MinSpread = 0.15;

    /// <summary>
    /// No survey's floor is a tenth of the flux. Where the bright stars scatter by more, as DiaObjects do, they vary.
    /// </summary>
    private const double MaxFloor = 0.1;

    /// <param name="sample">
    /// Curves with the flux, its error, the science flux if there is one, and perhaps the extendedness.
    /// </param>
    /// <param name="bands">Every band that will be judged.</param>
    /// <param name="image">The image that the fluxes were measured on.</param>
    public static DefaultDetector Run(IReadOnlyList<LightCurve> sample, IReadOnlyList<string> bands, ImageKind image)
    {
        LightCurve[] curves = [.. sample.Where(curve => curve.Count >= 2)];
        string[] features =
        [
            image == ImageKind.Direct ? LightCurveColumns.Flux : LightCurveColumns.ScienceFlux,
            LightCurveColumns.Extendedness,
        ];
        ModelSpec spec = ModelSpecs.Fit(
            new CurveSet(curves, bands),
            bands,
            image,
            features.Where(name => curves.Length > 0 && curves[0].IndexOf(name) >= 0),
            dropsConstant: true
        );
        var reference = new Model(spec, new ParameterSet(seed: 0));
        LinearTerm term = FirstGuess.Of(spec, curves, StartingQuantile).With(Coefficient.MainEffects(spec));
        reference = term.ApplyTo(reference);

        var detector = new DefaultDetector(reference, MinSpread);
        for (int round = 0, fitted = 0; round < MaxRounds; round++)
        {
            (LightCurve Curve, double Scatter)[] quiet =
            [
                .. curves
                    .AsParallel()
                    .AsOrdered()
                    .Select(curve => (Curve: curve, Scatter: ScatterOf(curve, detector)))
                    .Where(entry => entry.Scatter > 0 && entry.Scatter <= detector.ScatterLimit(entry.Curve.Count)),
            ];
            if (Math.Abs(quiet.Length - fitted) <= SettledShare * fitted)
                break;

            fitted = quiet.Length;
            var constant = new CurveSet([.. quiet.Select(entry => entry.Curve)], bands);
            term = new LinearFit(reference, constant)
                .Solve(new LinearSolution(term, NoiseModel.Typical), fitsShape: false)
                .Term;
            reference = term.ApplyTo(reference);
            detector = Bounded(reference, IntrinsicSpread(quiet));
        }
        return new DefaultDetector(detector.Reference, detector.Spread, CorrelationOf(curves, detector));
    }

    /// <summary>Nights and seasons make the noise of real constant stars correlated too.</summary>
    private static EmpiricalNull CorrelationOf(LightCurve[] curves, DefaultDetector detector)
    {
        List<Effect> effects = [];
        foreach (LightCurve curve in curves.Where(curve => curve.Count >= RankAutocorrelation.MinLength))
        {
            float[] sigma = new float[curve.Count];
            float[] residuals = new float[curve.Count];
            detector.ExpectedErrors(curve, sigma);
            if (Scatter.Plain(curve.Flux, sigma, residuals) <= detector.ScatterLimit(curve.Count))
                effects.Add(RankAutocorrelation.EffectOf(residuals));
        }
        EmpiricalNull fit = EmpiricalNull.Fit(effects, MaxCorrelationSpread);
        return fit with { Mean = Math.Clamp(fit.Mean, 0, MaxCorrelationSpread) };
    }

    /// <summary>
    /// Holds the reference's floor so low that, with the allowance for the spread, it stays under
    /// <see cref="MaxFloor"/>.
    /// </summary>
    private static DefaultDetector Bounded(Model reference, double spread)
    {
        double allowance = new DefaultDetector(reference, spread).ScatterLimit(count: 1_000_000);
        float[] ranges = [-80, 80, -80, (float)Math.Log(MaxFloor / allowance / ScaleAndFloorForm.InitialFloor)];
        return new DefaultDetector(
            new Model(reference.Spec with { OutputRanges = ranges }, reference.Parameters),
            spread
        );
    }

    private static double ScatterOf(LightCurve curve, DefaultDetector detector)
    {
        float[] sigma = new float[curve.Count];
        detector.ExpectedErrors(curve, sigma);
        return Scatter.Robust(curve.Flux, sigma);
    }

    /// <summary>
    /// The spread of ln(scatter) less its sampling error, from the lower half, where variables do not reach.
    /// </summary>
    private static double IntrinsicSpread((LightCurve Curve, double Scatter)[] quiet)
    {
        (double Log, int Count)[] logs =
        [
            .. quiet
                .Where(entry => entry.Curve.Count >= MinSpreadLength)
                .Select(entry => (Math.Log(entry.Scatter / Scatter.Quantile(entry.Curve.Count, 0)), entry.Curve.Count)),
        ];
        if (logs.Length == 0)
            return MinSpread;

        float[] values = [.. logs.Select(entry => (float)entry.Log)];
        double width = Median.Of(values) - Median.Quantile(values, OneSigmaBelow);
        double sampling = logs.Average(entry => 0.5 / (entry.Count - 1));
        return Math.Sqrt(Math.Max(MinSpread * MinSpread, (width * width) - sampling));
    }
}
