using UncleVal.Periods;
using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Search;

/// <summary>
/// An object's curve as a fixed list of numbers, for a classifier. Whatever spans decades is given by its logarithm,
/// and what cannot be measured is 0. Sizes are shares of the flux, and a positive skewness is towards the bright side.
/// </summary>
internal sealed class CurveFeatures
{
    /// <summary>Amplitudes below a millimagnitude are not told apart.</summary>
    private const double MinAmplitude = 0.001;

    /// <summary>The order is part of every model that was trained on them, and must not change.</summary>
    private static readonly (string Name, Func<CurveFeatures, double> Of)[] All =
    [
        ("LogChiSquared", own => Math.Log10(own.ReducedChiSquared())),
        ("LogAmplitude", own => Math.Log10(MinAmplitude + own.figures.Amplitude.Value)),
        ("LogRange", own => Math.Log10(own.Between(0.02, 0.98))),
        ("MiddleShare", own => own.Between(0.25, 0.75) / own.Between(0.02, 0.98)),
        ("Skewness", own => own.Skewness(0.02)),
        ("MiddleSkewness", own => own.Skewness(0.15)),
        ("NextCorrelation", own => own.models.Curve.Points.Correlation(own.models.Constant).Correlation),
        ("NightCorrelation", own => own.figures.Tested.Effects[(int)Test.Night].Value),
        ("WalkAmplitude", own => own.figures.WalkAmplitude),
        ("LogWalkTimescale", own => Math.Log10(own.figures.WalkTimescale)),
        ("Slope", own => Math.Asinh(own.figures.Slope)),
        ("LogEventDuration", own => Math.Log10(own.figures.EventDuration)),
        ("ColorUG", own => own.Color("u", "g")),
        ("ColorGR", own => own.Color("g", "r")),
        ("ColorRI", own => own.Color("r", "i")),
        ("ColorIZ", own => own.Color("i", "z")),
        ("EventEvidence", own => own.Evidence(VariabilityKind.Event)),
        ("FlareEvidence", own => own.Evidence(VariabilityKind.Flare)),
        ("DipsEvidence", own => own.Evidence(VariabilityKind.Dips)),
        ("TrendEvidence", own => own.Evidence(VariabilityKind.Trend)),
        ("StochasticEvidence", own => own.Evidence(VariabilityKind.Stochastic)),
        ("PeriodicEvidence", own => own.Evidence(VariabilityKind.Periodic)),
        ("ScatterEvidence", own => own.Evidence(VariabilityKind.Scatter)),
        ("LogPeriod", own => Math.Log10(own.figures.Period)),
        ("LogFoldRange", own => Math.Log10(own.FoldRange())),
        ("EclipseShare", own => own.fold.EclipseDays / own.fold.Period),
        ("R21", own => Math.Asinh(own.fold.R21)),
        ("R31", own => Math.Asinh(own.fold.R31)),
        ("CosPhi21", own => Math.Cos(own.fold.Phi21)),
        ("SinPhi21", own => Math.Sin(own.fold.Phi21)),
        ("CosPhi31", own => Math.Cos(own.fold.Phi31)),
        ("SinPhi31", own => Math.Sin(own.fold.Phi31)),
    ];

    private readonly ModelComparison models;
    private readonly ObjectFigures figures;
    private readonly PeriodSolution fold;

    private CurveFeatures(ModelComparison models, ObjectFigures figures, PeriodSolution fold) =>
        (this.models, this.figures, this.fold) = (models, figures, fold);

    public static string[] Names => Array.ConvertAll(All, feature => feature.Name);

    /// <param name="bands">All of an object's light curves.</param>
    /// <param name="findsPeriods">Whether to fit the periodic model.</param>
    /// <param name="correctsTimes">Whether the times are as measured on the Earth.</param>
    public static float[] Of(ReadOnlySpan<LightCurve> bands, bool findsPeriods, bool correctsTimes)
    {
        var figures = ObjectFigures.Of(bands, out ModelComparison? models);
        if (models is null)
            return new float[All.Length];
        PeriodSolution fold = findsPeriods ? ModelCurve.FoldOf(bands, correctsTimes) : new PeriodSolution("not sought");
        figures.Add(fold);
        var own = new CurveFeatures(models, figures, fold);
        return Array.ConvertAll(All, feature =>
            (float)feature.Of(own) is var value && float.IsFinite(value) ? value : 0
        );
    }

    private double ReducedChiSquared()
    {
        Series points = models.Curve.Points;
        return points.Values.Zip(points.Variances, (value, variance) => (double)value * value / variance).Sum()
            / models.Curve.DegreesOfFreedom;
    }

    /// <summary>The range between two quantiles.</summary>
    private double Between(double low, double high) =>
        Median.Quantile(models.Curve.Points.Values, high) - Median.Quantile(models.Curve.Points.Values, low);

    /// <summary>Bowley's skewness, from the median and the quantiles that cut off a tail on each side.</summary>
    private double Skewness(double tail) => (Between(0.5, 1 - tail) - Between(tail, 0.5)) / Between(tail, 1 - tail);

    private double Evidence(VariabilityKind kind) => Math.Asinh(figures.Evidences[(int)kind]);

    private double Color(string blue, string red)
    {
        double MagnitudeIn(string name) =>
            Magnitudes.FromFlux(
                Array.Find(models.Curve.Bands, band => band.Curve.Band == name)?.Brightness ?? double.NaN
            );
        return MagnitudeIn(blue) - MagnitudeIn(red);
    }

    /// <summary>The median over the bands.</summary>
    private double FoldRange() =>
        LightCurve.Centre([.. fold.Amplitudes.Zip(fold.Faintest, (range, low) => (float)(range / (low + range)))]);
}
