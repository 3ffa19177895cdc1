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
    /// <summary>The names under which the reported values are kept beside them.</summary>
    public const string ReportedError = SearchedColumns.ReportedErr;
    public const string ReportedFlux = SearchedColumns.ReportedFlux;

    private readonly CurveCuts cuts;
    private readonly Dictionary<ObjectKey, ObjectKey> joinedIds;

    /// <param name="ml">The context.</param>
    /// <param name="curves">Light curves.</param>
    /// <param name="model">
    /// The stages to apply, or null for none. A search among them says which columns to read.
    /// </param>
    /// <param name="names">The names of the reported columns.</param>
    /// <param name="joinedIds">The ids that are read as one object.</param>
    public SearchInput(
        MLContext ml,
        IDataView curves,
        ITransformer? model,
        InputColumnNames names,
        Dictionary<ObjectKey, ObjectKey> joinedIds
    )
    {
        curves.Schema.RequireCurves(names);
        curves.Schema.Label(names.ObjectId);
        var keepReported = ml
            .Transforms.CopyColumns(ReportedError, names.FluxErr)
            .Append(ml.Transforms.CopyColumns(ReportedFlux, names.Flux));
        Saved = model?.Stages().OfType<FindVariablesTransformer>().LastOrDefault();
        Stages = [.. model?.Stages().Where(stage => stage is not FindVariablesTransformer) ?? []];
        Data = Stages.Aggregate(keepReported.Fit(curves).Transform(curves), (data, stage) => stage.Transform(data));
        Columns = Saved?.Columns ?? SearchedColumns.Of(model, Data.Schema, names);
        cuts = new CurveCuts(new TrainingCuts(), Data.Schema, VariabilityFilter.Default);
        this.joinedIds = joinedIds;
    }

    /// <summary>The model's own search, if it has one.</summary>
    public FindVariablesTransformer? Saved { get; }

    /// <summary>Its other stages.</summary>
    public ITransformer[] Stages { get; }

    public IDataView Data { get; }

    public SearchedColumns Columns { get; set; }

    /// <summary>
    /// Reads every curve with its times and position, less what the survey's recommended flags remove.
    /// </summary>
    public CurveSelection Selection => SelectionWith();

    /// <summary>The same as <see cref="Selection"/>, with more columns.</summary>
    public CurveSelection SelectionWith(params string[] columns)
    {
        string[] timesAndPosition = [LightCurveColumns.Mjd, LightCurveColumns.Ra, LightCurveColumns.Dec];
        string[] wanted = [.. cuts.Columns, ReportedError, .. Columns.NoiseIn(Data.Schema), .. columns];
        var reader = new LightCurveReader(Data.Schema, Columns.Names, wanted, exposureNames: timesAndPosition);
        return cuts.Select(reader, _ => true) with { JoinedIds = joinedIds };
    }
}
