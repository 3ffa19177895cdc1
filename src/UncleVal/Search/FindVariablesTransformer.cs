using Microsoft.ML;
using UncleVal.ModelFiles;
using UncleVal.Periods;
using UncleVal.Photometry;
using UncleVal.Results;
using UncleVal.Rows.Objects;
using UncleVal.Search;
using UncleVal.Stages;

namespace UncleVal;

/// <summary>
/// The fitted <see cref="FindVariablesEstimator"/>: the answer to whether an object varies, and how. It judges each row
/// by itself, as one object, and adds the columns of a <see cref="VariableTable"/> that need no other object:
/// Significance, PValue, IsVariable, Kind, EventTime, Period and the rest. A row is variable if it would have made the
/// list of the catalog that the stage was fitted to.
/// </summary>
public sealed class FindVariablesTransformer : LightCurveTransformer
{
    internal const string Kind = "findVariables";

    private static readonly IReadOnlyList<ViewColumn> Verdict = VariableColumns
        .WithVerdict(new("", ""), hasQValues: false)
        .ViewColumns;

    internal FindVariablesTransformer(SearchedColumns columns, SearchModel model)
    {
        Columns = columns;
        Model = model;
    }

    internal static DataViewSchema.DetachedColumn[] Outputs =>
        [.. Verdict.Select(column => new DataViewSchema.DetachedColumn(column.Name, column.Type))];

    internal SearchedColumns Columns { get; }

    internal SearchModel Model { get; }

    internal static FindVariablesTransformer Load(StageFile file) =>
        new(new SearchedColumns(file.GetInputs(), file.GetOutput(0), file.GetOutput(1)), StoredSearch.In(file));

    internal override StageFile ToFile() =>
        StoredSearch.With(
            new StageFile(Kind) { Version = 3 }.With(Columns.Reported, Columns.Flux, Columns.FluxErr),
            Model
        );

    internal override StageBinding Bind(DataViewSchema schema)
    {
        ObjectRows rows = Columns.RowsOf(schema);
        return new StageBinding(rows.Inputs, Outputs, row =>
        {
            Func<ObjectVariability> current = rows.Once(row, Judge);
            return [.. Verdict.Select(column => column.GetterOver(current))];
        });
    }

    private ObjectVariability Judge(LightCurve[] bands)
    {
        var figures = ObjectFigures.Of(bands);
        if (Model.WantsPeriod(figures))
            figures.Add(PeriodSearch.Run(ModelCurve.InputOf(bands), PeriodRange.Default));
        return Ranking.Alone(figures, Model);
    }
}
