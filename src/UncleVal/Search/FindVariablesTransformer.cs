using Microsoft.ML;
using UncleVal.LightCurves;
using UncleVal.ModelFiles;
using UncleVal.Photometry;
using UncleVal.Results;
using UncleVal.Rows;
using UncleVal.Rows.Objects;
using UncleVal.Search;
using UncleVal.Splits;
using UncleVal.Stages;

namespace UncleVal;

/// <summary>
/// The fitted <see cref="FindVariablesEstimator"/>: the answer to whether an object varies, and how. It adds the
/// columns of a <see cref="VariableTable"/> that need no other object: Significance, PValue, IsVariable, Kind,
/// EventTime, Period and the rest. An object is variable if it would have made the list of the catalog that the stage
/// was fitted to.
/// </summary>
/// <remarks>
/// A row whose band is a vector, or a row in a <c>PredictionEngine</c>, is judged by itself. In a view with a row for
/// each band, all rows of an object get the verdict on its bands together, so reading the first value searches the
/// whole view.
/// </remarks>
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

    /// <summary>
    /// The number of quiet objects from which it learned what constant stars look like. It is 0 if the catalog was too
    /// small or had no quiet majority, and the noise is then left free.
    /// </summary>
    public int QuietObjects => Model.Stars.LearnedFrom;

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
        bool correctsTimes = CurveAnnotations.HasObservatoryTimes(schema);
        return Binding(rows.Inputs, row => rows.Once(row, bands => Judge(bands, correctsTimes)));
    }

    internal override StageBinding Bind(IDataView input)
    {
        StageBinding alone = Bind(input.Schema);
        InputColumnNames names = Columns.Reported;
        if (
            Columns.RowsOf(input.Schema).HoldsBands
            || !input.Schema.Has(names.ObjectId)
            || !input.Schema.HoldsCurves(names)
        )
        {
            return alone;
        }

        DataViewSchema.Column id = input.Schema.Label(names.ObjectId);
        var all = new Lazy<Dictionary<ObjectKey, ObjectVariability>>(() => JudgeAll(input));
        ObjectVariability unmeasured = Ranking.Alone(new ObjectFigures(), Model);
        return Binding([id], row =>
        {
            Func<ObjectKey> readId = LabelReaders.ObjectId(row, id);
            return () => all.Value.GetValueOrDefault(readId(), unmeasured);
        });
    }

    private static StageBinding Binding(
        DataViewSchema.Column[] inputs,
        Func<DataViewRow, Func<ObjectVariability>> open
    ) => new(inputs, Outputs, row =>
        {
            Func<ObjectVariability> current = open(row);
            return [.. Verdict.Select(column => column.GetterOver(current))];
        });

    private Dictionary<ObjectKey, ObjectVariability> JudgeAll(IDataView curves)
    {
        var input = new SearchInput(new MLContext(), curves, model: null, Columns.Reported, joinedIds: [])
        {
            Columns = Columns,
        };
        using var objects = new WholeObjects(input.Data, input.Selection, cluster: null);
        var search = new ObjectSearch(VariableSearch.SourceOf(objects), curves.Schema, new(), new CurveScan(""));
        search.Apply(Model);
        return search.Objects.ToDictionary(own => own.Id, own => Ranking.Alone(own.Figures, Model));
    }

    private ObjectVariability Judge(LightCurve[] bands, bool correctsTimes)
    {
        var figures = ObjectFigures.Of(bands);
        if (Model.WantsPeriod(figures))
            figures.Add(ModelCurve.FoldOf(bands, correctsTimes));
        return Ranking.Alone(figures, Model);
    }
}
