namespace UncleVal.Photometry;

/// <summary>
/// A fitted function from a whole light curve to a new flux and error for each of its measurements. Any number of
/// threads may use it at once.
/// </summary>
internal interface ICurveModel
{
    /// <summary>
    /// The light-curve columns that it uses where the data has them, besides the flux and its error. Visit, Mjd, Ra and
    /// Dec go into the curve's members of those names, and the others are among its numeric columns.
    /// </summary>
    IReadOnlyList<string> Columns { get; }

    /// <summary>Writes the new values, which are NaN where the flux is not finite or the error not positive.</summary>
    /// <param name="curve">All of an object's measurements in one band, in time order, flagged ones too.</param>
    /// <param name="usable">Which of them enter the fit of the curve's own terms. Empty when all do.</param>
    /// <param name="flux">Receives the new flux in nJy.</param>
    /// <param name="fluxErr">Receives its error in nJy.</param>
    void Apply(LightCurve curve, ReadOnlySpan<bool> usable, Span<float> flux, Span<float> fluxErr);
}
