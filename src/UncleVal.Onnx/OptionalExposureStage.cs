using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using UncleVal.ModelFiles;
using UncleVal.Rows;
using UncleVal.Stages;

namespace UncleVal.Onnx;

/// <summary>
/// Gives data without exposure times a column of missing ones. Rubin's are standard, and extracts of its visit table
/// often leave them out. Any other column that a model lacks stays an error.
/// </summary>
internal sealed class OptionalExposureStage(IHostEnvironment host) : LightCurveTransformer
{
    private int warned;

    internal override StageBinding Bind(DataViewSchema schema)
    {
        if (schema.Has(LightCurveColumns.ExpTime))
            return new StageBinding([], [], _ => []);
        if (Interlocked.Exchange(ref warned, 1) == 0)
        {
            host.Warn(
                "The ONNX model reads 'expTime', which the data does not have, so Rubin's standard 30 s is assumed, "
                    + "and 38 s in u."
            );
        }

        return new StageBinding([], [new(LightCurveColumns.ExpTime, NumberDataViewType.Single)], _ =>
            [(ValueGetter<float>)((ref value) => value = float.NaN)]
        );
    }

    internal override StageFile ToFile() => OnnxModelTransformer.EmptyFile();
}
