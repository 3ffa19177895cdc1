using UncleVal.Expressions;
using UncleVal.Photometry;

namespace UncleVal.Scaling;

/// <summary>The function that evens out a feature's range.</summary>
internal enum Stretch
{
    None,
    Log,

    /// <summary>asinh(x/F(23)): logarithmic for bright fluxes, linear through zero.</summary>
    Asinh,
}

/// <summary>
/// A model's input: a column, scaled as <c>stretch(x)·factor + offset</c>, with its statistics in training.
/// </summary>
internal sealed record Feature(string Column, Stretch Stretch, double Factor, double Offset)
{
    private static readonly double FluxKnee = Magnitudes.ToFlux(23);
    private static readonly string[] LogarithmicVisitColumns =
    [
        "psfSigma",
        "psfArea",
        "skyNoise",
        "effTime",
        "nPsfStar",
    ];

    /// <summary>The mean scaled value, which also stands in for a missing one.</summary>
    public float Mean { get; init; }

    /// <summary>The standard deviation of the scaled values.</summary>
    public float Spread { get; init; } = 1;

    /// <summary>The low end of the scaled values' range.</summary>
    public float Low { get; init; }

    /// <summary>The high end of the scaled values' range.</summary>
    public float High { get; init; }

    /// <summary>
    /// The classic scaling of a column, or null when it has none and must be standardised from the data.
    /// </summary>
    public static Feature? Classic(string column) =>
        column switch
        {
            LightCurveColumns.Flux or LightCurveColumns.ScienceFlux => new(
                column,
                Stretch.Asinh,
                1 / Math.Asinh(Magnitudes.ToFlux(14) / FluxKnee),
                0
            ),
            LightCurveColumns.FluxErr => new(column, Stretch.Log, Math.Log10(Math.E) / 5, 1.0 / 5),
            LightCurveColumns.ExpTime => Log10(column, 30),
            LightCurveColumns.SkyBg => Log10(column, 1000),
            LightCurveColumns.Seeing => Log10(column, 1),
            LightCurveColumns.Extendedness
            or LightCurveColumns.DetectorRho
            or LightCurveColumns.DetectorCosPhi
            or LightCurveColumns.DetectorSinPhi => new(column, Stretch.None, 1, 0),
            _ => null,
        };

    /// <summary>
    /// A column outside the classic set, before standardisation. Image-quality figures that span decades go by their
    /// logarithm.
    /// </summary>
    public static Feature Other(string column) =>
        new(
            column,
            LogarithmicVisitColumns.Contains(column, StringComparer.OrdinalIgnoreCase) ? Stretch.Log : Stretch.None,
            1,
            0
        );

    /// <summary>NaN where the value is missing or outside the stretch's domain.</summary>
    public Expr Scale(Expr raw)
    {
        Expr stretched = Stretch switch
        {
            Stretch.Log => raw.Log(),
            Stretch.Asinh => (raw * (1 / FluxKnee)).Asinh(),
            _ => raw,
        };
        return Factor == 1 && Offset == 0 ? stretched : stretched.MultiplyAdd(Factor, Offset);
    }

    /// <summary>The raw value that has a scaled one.</summary>
    public float Unscale(float scaled)
    {
        double stretched = (scaled - Offset) / Factor;
        double raw = Stretch switch
        {
            Stretch.Log => Math.Exp(stretched),
            Stretch.Asinh => FluxKnee * Math.Sinh(stretched),
            _ => stretched,
        };
        return (float)Math.Clamp(raw, float.MinValue, float.MaxValue);
    }

    public Expr ScaleAndFill(Expr raw) => Scale(raw).Fill(Mean);

    /// <summary>Holds a scaled value inside the training range, and gives it mean 0 and spread 1.</summary>
    public Expr Standardize(Expr scaled) => scaled.Clamp(Low, High).MultiplyAdd(1 / Spread, -Mean / Spread);

    private static Feature Log10(string column, double unit) =>
        new(column, Stretch.Log, Math.Log10(Math.E), -Math.Log10(unit));
}
