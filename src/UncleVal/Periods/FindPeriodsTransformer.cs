using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.ModelFiles;
using UncleVal.Periods;
using UncleVal.Results;
using UncleVal.Rows;
using UncleVal.Rows.Objects;
using UncleVal.Search;
using UncleVal.Splits;
using UncleVal.Stages;

namespace UncleVal;

/// <summary>
/// The fitted <see cref="FindPeriodsEstimator"/>. It adds the columns of a <see cref="PeriodTable"/>, with a capital:
/// Period, PeriodErr, PeriodFalseAlarm, PeriodConfidence, Epoch and the rest. The amplitudes in magnitudes are a
/// vector, BandAmplitudes, whose bands are in AmplitudeBands.
/// </summary>
/// <remarks>
/// A row whose band is a vector, or a row in a <c>PredictionEngine</c>, is searched by itself. In a view with a row for
/// each band, all rows of an object get the period of its bands together, so reading the first value searches the whole
/// view.
/// </remarks>
public sealed class FindPeriodsTransformer : LightCurveTransformer
{
    internal const string Kind = "findPeriods";
    private const string OptionsPart = "periods.json";

    private static readonly ViewColumn[] Added =
    [
        .. PeriodColumns.WithPeriod(new("", "")).ViewColumns,
        Vector("BandAmplitudes", NumberDataViewType.Single, amplitude => (float)amplitude.Magnitudes),
        Vector("AmplitudeBands", TextDataViewType.Instance, amplitude => amplitude.Band.AsMemory()),
    ];

    private readonly SearchedColumns columns;
    private readonly PeriodRange range;
    private readonly bool correctsTimes;

    internal FindPeriodsTransformer(SearchedColumns columns, PeriodRange range, bool correctsTimes)
    {
        this.columns = columns;
        this.range = range;
        this.correctsTimes = correctsTimes;
    }

    internal static FindPeriodsTransformer Load(StageFile file) => file.Get(OptionsPart, json =>
        {
            double? Days(string name) => json.TryGetProperty(name, out var days) ? days.GetDouble() : null;
            var options = new PeriodSearchOptions { MinPeriod = Days("minPeriod"), MaxPeriod = Days("maxPeriod") };
            var columns = new SearchedColumns(file.GetInputs(), file.GetOutput(0), file.GetOutput(1));
            return new FindPeriodsTransformer(
                columns,
                options.Checked().Range,
                json.GetProperty("correctTimes").GetBoolean()
            );
        });

    internal override StageFile ToFile() =>
        new StageFile(Kind) { Version = 3 }
            .With(columns.Reported, columns.Flux, columns.FluxErr)
            .With(OptionsPart, json =>
            {
                if (range.Shortest is { } shortest)
                    json.WriteNumber("minPeriod", shortest);
                if (range.Longest is { } longest)
                    json.WriteNumber("maxPeriod", longest);
                json.WriteBoolean("correctTimes", correctsTimes);
            });

    internal override StageBinding Bind(DataViewSchema schema)
    {
        schema.Curve(LightCurveColumns.Mjd);
        ObjectRows rows = columns.RowsOf(schema);
        return Binding(rows.Inputs, row => rows.Once(row, bands => ObjectPeriod.Search(bands, range, correctsTimes)));
    }

    internal override StageBinding Bind(IDataView input)
    {
        StageBinding alone = Bind(input.Schema);
        if (columns.RowsOf(input.Schema).HoldsBands || !input.Schema.Has(columns.Reported.ObjectId))
            return alone;

        DataViewSchema.Column id = input.Schema.Label(columns.Reported.ObjectId);
        var periods = new Lazy<Dictionary<ObjectKey, ObjectPeriod>>(() => SearchAll(input));
        return Binding([id], row =>
        {
            Func<ObjectKey> readId = LabelReaders.ObjectId(row, id);
            return () => periods.Value.GetValueOrDefault(readId()) ?? ObjectPeriod.Unmeasured(readId());
        });
    }

    private static StageBinding Binding(DataViewSchema.Column[] inputs, Func<DataViewRow, Func<ObjectPeriod>> open) =>
        new(inputs, [.. Added.Select(column => new DataViewSchema.DetachedColumn(column.Name, column.Type))], row =>
        {
            Func<ObjectPeriod> current = open(row);
            return [.. Added.Select(column => column.GetterOver(current))];
        });

    private static ViewColumn Vector<T>(string name, PrimitiveDataViewType type, Func<BandAmplitude, T> value) =>
        new(name, new VectorDataViewType(type), (ObjectPeriod row) =>
            new VBuffer<T>(row.Amplitudes.Count, [.. row.Amplitudes.Select(value)])
        );

    private Dictionary<ObjectKey, ObjectPeriod> SearchAll(IDataView curves)
    {
        var input = new SearchInput(new MLContext(), curves, model: null, columns.Reported, joinedIds: [])
        {
            Columns = columns,
        };
        var options = new PeriodSearchOptions { MinPeriod = range.Shortest, MaxPeriod = range.Longest };
        return CatalogPeriods
            .Find(input, options, correctsTimes, new CurveScan("Searching for periods"))
            .ToDictionary(row => row.Key);
    }
}
