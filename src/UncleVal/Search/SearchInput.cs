using Microsoft.ML;
using UncleVal.Calibration;
using UncleVal.Rows;
using UncleVal.Rows.Objects;
using UncleVal.Splits;
using UncleVal.Stages;

namespace UncleVal.Search;

/// <summary>
/// Light curves as a model leaves them: its last flux and its last error stand in the place of the reported ones.
/// </summary>
internal sealed class SearchInput
{
    /// <summary>The name under which the reported error is kept beside them.</summary>
    public const string ReportedError = "UncleValReportedErr";

    public const string ReportedFlux = "UncleValReportedFlux";

    private readonly Func<string[], LightCurveReader> readerWith;

    public SearchInput(
        MLContext ml,
        IDataView curves,
        ITransformer model,
        InputColumnNames names,
        Dictionary<ObjectKey, ObjectKey> joinedIds
    )
    {
        curves.Schema.RequireCurves(names);
        curves.Schema.Label(names.ObjectId);
        var keepReported = ml
            .Transforms.CopyColumns(ReportedError, names.FluxErr)
            .Append(ml.Transforms.CopyColumns(ReportedFlux, names.Flux));
        Data = model.Transform(keepReported.Fit(curves).Transform(curves));
        (string flux, string error) = OutputsOf(model, Data.Schema);
        var cuts = new CurveCuts(new TrainingCuts(), Data.Schema, VariabilityFilter.Default);
        InputColumnNames last = names with { Flux = flux, FluxErr = error };
        SampleReader = new LightCurveReader(Data.Schema, last, [ReportedError, ReportedFlux]);
        SamplePreview = new LightCurveReader(
            Data.Schema,
            names with
            {
                Flux = ReportedFlux,
                FluxErr = ReportedError,
            },
            []
        );
        string[] timesAndPosition = [LightCurveColumns.Mjd, LightCurveColumns.Ra, LightCurveColumns.Dec];
        readerWith = more => new(Data.Schema, last, [.. cuts.Columns, .. more], exposureNames: timesAndPosition);
        Selection = cuts.Select(readerWith([]), _ => true) with { JoinedIds = joinedIds };
    }

    public IDataView Data { get; }

    /// <summary>
    /// Reads every curve with its times and position, less what the survey's recommended flags remove.
    /// </summary>
    public CurveSelection Selection { get; }

    /// <summary>Reads the fluxes and both errors only.</summary>
    public LightCurveReader SampleReader { get; }

    /// <summary>Reads the reported values only, so that the model need not run.</summary>
    public LightCurveReader SamplePreview { get; }

    /// <summary>The same as <see cref="Selection"/>, with more columns.</summary>
    public CurveSelection SelectionWith(params string[] columns) => Selection with { Reader = readerWith(columns) };

    private static (string Flux, string Error) OutputsOf(ITransformer model, DataViewSchema schema)
    {
        switch (model.Stages().LastOrDefault(stage => stage is ErrorModelTransformer or DetrendTransformer))
        {
            case ErrorModelTransformer { Columns: var columns } calibration:
                return (calibration.Model.ShiftsFlux ? columns.Flux : columns.Inputs.Flux, columns.FluxErr);
            case DetrendTransformer:
                return (LightCurveColumns.DetrendedFlux, LightCurveColumns.DetrendedFluxErr);
            case null when schema.Has(LightCurveColumns.CorrectedFluxErr):
                return (LightCurveColumns.Flux, LightCurveColumns.CorrectedFluxErr);
            default:
                throw new UncleValException(
                    $"The model adds no column '{LightCurveColumns.CorrectedFluxErr}'. "
                        + "Give one from UncleCalibrate() or Detrend(), or no model."
                );
        }
    }
}
