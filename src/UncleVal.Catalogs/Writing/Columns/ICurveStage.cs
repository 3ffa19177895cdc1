using UncleVal.Noise;

namespace UncleVal.Writing.Columns;

/// <summary>
/// A fitted stage that adds <see cref="LightCurveColumns.DetrendedFlux"/> and
/// <see cref="LightCurveColumns.DetrendedFluxErr"/>. Batch scoring calls its model directly, on whole light curves.
/// </summary>
internal interface ICurveStage
{
    ICurveModel Model { get; }

    /// <summary>The image whose fluxes the model is for.</summary>
    ImageKind Image { get; }

    /// <summary>The visits that it has terms for, if any.</summary>
    Visits.VisitIndex? Visits => null;
}
