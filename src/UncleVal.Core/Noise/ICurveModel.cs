using UncleVal.Photometry;

namespace UncleVal.Noise;

/// <summary>What detrending makes of one measurement. The fluxes and errors are in nJy.</summary>
/// <param name="Flux">The flux without its trends.</param>
/// <param name="Error">Its whole scatter about the object's mean.</param>
/// <param name="WhiteError">The part of that which is independent from one exposure to the next.</param>
/// <param name="Residual">Its distance from its curve's robust mean, in errors.</param>
/// <param name="IsOnUnknownVisit">Whether the model corrects visits, but not this one.</param>
internal readonly record struct DetrendedValue(
    float Flux,
    float Error,
    float WhiteError,
    float Residual,
    bool IsOnUnknownVisit = false
)
{
    /// <summary>For a measurement without a finite flux and a positive error.</summary>
    public static DetrendedValue None => new(float.NaN, float.NaN, float.NaN, float.NaN);
}

/// <summary>
/// A fitted function from a whole light curve to its detrended values and their noise. Any number of threads may use it
/// at once.
/// </summary>
internal interface ICurveModel
{
    /// <summary>
    /// The light-curve columns that it uses where the data has them, besides the flux and its error. Visit, Mjd, Ra and
    /// Dec go into the curve's members of those names, and the others are among its numeric columns.
    /// </summary>
    IReadOnlyList<string> Columns { get; }

    /// <summary>False for a model of format version 2, whose scored catalogs have only a value and its error.</summary>
    bool KnowsWhiteNoise { get; }

    /// <summary>Writes a curve's new values, and returns the noise that they share, in nJy.</summary>
    /// <param name="curve">All of an object's measurements in one band, in time order, flagged ones too.</param>
    /// <param name="usable">Which of them enter the fit of the curve's own terms. Empty when all do.</param>
    /// <param name="values">Receives one value for each measurement.</param>
    SlowNoise Apply(LightCurve curve, ReadOnlySpan<bool> usable, Span<DetrendedValue> values);
}
