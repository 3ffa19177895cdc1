using UncleVal;
using UncleVal.Exporting;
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
    /// <param name="catalog">The context's model operations.</param>
    /// <param name="model">The model.</param>
    /// <param name="path">The file, which appears only when it is complete.</param>
    /// <param name="overwrite">Whether to replace an existing file.</param>
    /// <exception cref="UncleValException">The file exists, or cannot be written.</exception>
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
        AtomicFile.Write(path, overwrite, stream => stream.Write(OnnxExport.Bytes(model.Trained)));
    }
}
