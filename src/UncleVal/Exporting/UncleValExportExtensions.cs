using UncleVal;
using UncleVal.Exporting;
using UncleVal.MLNetInternals;
using UncleVal.Stages;
using UncleVal.Storage;

namespace Microsoft.ML;

/// <summary>Writes trained models as ONNX. It needs neither ONNX Runtime nor libtorch.</summary>
public static class UncleValExportExtensions
{
    /// <summary>
    /// Writes a model with the interface of the Python project uncle-val. "input" is a float matrix of raw values with
    /// any number of rows, whose columns the metadata "input_names" lists; NaN stands for a missing feature value.
    /// "output" has the column u, then s for a model with a flux shift. They are NaN where the flux is not finite or
    /// the error not positive.
    /// </summary>
    /// <remarks>
    /// A model's error scales for single visits are left out, so the file gives every measurement the u of a visit that
    /// training did not see. The export then warns in <c>MLContext.Log</c>, and sets the metadata "uncleval_omits".
    /// </remarks>
    /// <param name="catalog">The context's model operations.</param>
    /// <param name="model">The model.</param>
    /// <param name="path">The file, which appears only when it is complete.</param>
    /// <param name="overwrite">Whether to replace an existing file.</param>
    /// <exception cref="UncleValException">The file exists, or cannot be written.</exception>
    /// <include file="../Examples/ExportOnnx.xml" path="example"/>
    public static void ExportOnnx(
        this ModelOperationsCatalog catalog,
        UncleCalibrateTransformer model,
        string path,
        bool overwrite = false
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(model);
        ArgumentException.ThrowIfNullOrEmpty(path);
        bool hasVisitScales = model.Model.VisitScales is not null;
        AtomicFile.Write(path, overwrite, stream => stream.Write(OnnxExport.Bytes(model.Trained, hasVisitScales)));
        if (hasVisitScales)
        {
            MLNetHost
                .Of(catalog)
                .Warn(
                    $"'{path}' leaves out the model's error scales for single visits, so its u differs from the "
                        + "model's on "
                        + "the visits that training saw. Score with the model's zip to apply them."
                );
        }
    }
}
