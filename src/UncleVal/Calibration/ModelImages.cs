using Microsoft.ML;
using UncleVal.Stages;
using UncleVal.Writing.Columns;

namespace UncleVal.Calibration;

/// <summary>Tells which image's fluxes a model is for.</summary>
internal static class ModelImages
{
    /// <summary>The image of a model's last calibration or detrending, or null if it has neither.</summary>
    public static ImageKind? Of(ITransformer model) =>
        model.Stages().Select(OfStage).LastOrDefault(image => image is not null);

    private static ImageKind? OfStage(ITransformer stage) =>
        (stage as ErrorModelTransformer)?.Image ?? (stage as ICurveStage)?.Image;
}
