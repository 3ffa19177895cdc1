using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using UncleVal;
using UncleVal.Calibration;
using UncleVal.MLNetInternals;
using UncleVal.Onnx;
using UncleVal.Stages;

namespace Microsoft.ML;

/// <summary>Runs ONNX error models through ONNX Runtime.</summary>
public static class UncleValOnnxExtensions
{
    /// <summary>
    /// Loads a model of the Python project uncle-val, or one that <c>ExportOnnx</c> wrote. Weights in a separate file
    /// of the model's folder are taken in, so the result stands alone once <c>ml.Model.Save</c> has saved it.
    /// </summary>
    /// <param name="catalog">The context's model operations.</param>
    /// <param name="path">The .onnx file, of up to 256 MB with its weights.</param>
    /// <param name="options">What the file does not tell.</param>
    /// <returns>
    /// A transformer that adds U and CorrectedFluxErr. If the model fills in missing exposure times, a first stage adds
    /// an ExpTime column of NaN to data that has none.
    /// </returns>
    /// <exception cref="UncleValException">The file is missing or damaged, or does not have the interface.</exception>
    /// <include file="../Examples/LoadOnnxErrorModel.xml" path="example"/>
    public static TransformerChain<OnnxModelTransformer> LoadOnnxErrorModel(
        this ModelOperationsCatalog catalog,
        string path,
        OnnxModelOptions? options = null
    )
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        IHostEnvironment host = MLNetHost.Of(catalog);
        options ??= new OnnxModelOptions();
        if (options.Image is { } image && !Enum.IsDefined(image))
            throw new ArgumentException("The image must be direct or difference.", nameof(options));

        OnnxErrorModel model = OnnxFile.Open(path, options, host.Warn);
        var calibration = new OnnxModelTransformer(host, model, new CalibrationColumns(options.InputColumns));
        return model.Settings.UsesTypicalValues && model.Columns.Contains(LightCurveColumns.ExpTime)
            ? new(new OptionalExposureStage(host), calibration)
            : new(calibration);
    }
}
