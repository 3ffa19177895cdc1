using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.ModelFiles;
using UncleVal.Rows;

namespace UncleVal.Calibration;

/// <summary>The names of the columns that an <see cref="ErrorModelTransformer"/> reads and adds.</summary>
internal sealed record CalibrationColumns(
    InputColumnNames Inputs,
    string U = LightCurveColumns.U,
    string FluxErr = LightCurveColumns.CorrectedFluxErr,
    string Flux = LightCurveColumns.CorrectedFlux
)
{
    public static CalibrationColumns Load(StageFile file) =>
        new(file.GetInputs(), file.GetOutput(0), file.GetOutput(1), file.GetOutput(2));

    public DataViewSchema.DetachedColumn[] Outputs(bool holdsCurves, bool shiftsFlux)
    {
        DataViewType type = holdsCurves ? SchemaColumns.FloatVector : NumberDataViewType.Single;
        return shiftsFlux ? [new(U, type), new(FluxErr, type), new(Flux, type)] : [new(U, type), new(FluxErr, type)];
    }
}
