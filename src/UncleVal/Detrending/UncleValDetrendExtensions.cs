using UncleVal;
using UncleVal.MLNetInternals;

namespace Microsoft.ML;

/// <summary>Detrending on <c>ml.Transforms</c>.</summary>
public static class UncleValDetrendExtensions
{
    /// <summary>
    /// Takes out what the stars of a visit share, and adds DetrendedFlux and its calibrated error, DetrendedFluxErr.
    /// The original flux is not changed.
    /// </summary>
    /// <param name="catalog"><c>ml.Transforms</c>.</param>
    /// <param name="options">Null for the defaults. They are copied.</param>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    /// <include file="../Examples/Detrend.xml" path="example"/>
    public static DetrendEstimator Detrend(this TransformsCatalog catalog, DetrendOptions? options = null) =>
        new(MLNetHost.Of(catalog), options ?? new DetrendOptions());
}
