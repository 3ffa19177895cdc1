using Microsoft.ML;
using UncleVal.LightCurves.Grouping;
using UncleVal.LightCurves.Measurements;

namespace UncleVal.LightCurves;

/// <summary>
/// Streams the light curves of every part whose number is <paramref name="cursor"/> modulo <paramref name="cursors"/>,
/// with the named columns at hand.
/// </summary>
internal delegate IEnumerable<(int Part, CurveOrder Curves)> CurveSource(
    IReadOnlyList<string> columns,
    int cursor,
    int cursors
);

/// <summary>
/// A catalog as rows of one object in one band. A cursor reads only its active columns, and a part is a cursor's Batch.
/// </summary>
internal sealed class LightCurveView : IDataView
{
    private readonly CurveColumn[] columns;
    private readonly CurveSource source;
    private readonly bool isInMemory;

    private LightCurveView(
        Catalog catalog,
        CurveColumn[] columns,
        DataViewSchema schema,
        CurveSource source,
        bool isInMemory
    )
    {
        Catalog = catalog;
        this.columns = columns;
        Schema = schema;
        this.source = source;
        this.isInMemory = isInMemory;
    }

    public Catalog Catalog { get; }

    public DataViewSchema Schema { get; }

    public bool CanShuffle => false;

    /// <summary>This process's share of a catalog's light curves.</summary>
    public static LightCurveView Of(Catalog catalog)
    {
        var scan = new CatalogScan(catalog);
        var grouped = new GroupedMeasurements(scan) { KeepsUnusable = catalog.Options.KeepsEmptyObjects };
        return Create(catalog, (columns, cursor, cursors) =>
            scan.NeedsGrouping ? grouped.Read(columns, cursor, cursors) : ReadNested(scan, columns, cursor, cursors)
        );
    }

    /// <summary>
    /// A view with a catalog's schema and no rows, to build a pipeline on and then to call <see cref="Over"/>.
    /// </summary>
    public static LightCurveView Empty(Catalog catalog) => Create(catalog, (_, _, _) => []);

    /// <summary>
    /// A view with this one's schema over one arranged batch: row c holds the batch's measurements
    /// <c>curves.Indices[curves.Starts[c]..curves.Starts[c + 1]]</c>. The batch's binding must be for light curves and
    /// cover the columns that are read. The view holds until the next batch is bound or arranged.
    /// </summary>
    public LightCurveView Over(CurveOrder curves) =>
        new(Catalog, columns, Schema, (_, _, _) => [(0, curves)], isInMemory: true);

    public long? GetRowCount() => null;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        Open(columnsNeeded, 0, 1, readsAhead: !isInMemory && Environment.ProcessorCount > 1);

    public DataViewRowCursor[] GetRowCursorSet(
        IEnumerable<DataViewSchema.Column> columnsNeeded,
        int n,
        Random? rand = null
    )
    {
        DataViewSchema.Column[] needed = [.. columnsNeeded ?? []];
        return n <= 1 || isInMemory
            ? [GetRowCursor(needed)]
            : [.. Enumerable.Range(0, n).Select(cursor => Open(needed, cursor, n, readsAhead: false))];
    }

    private static LightCurveView Create(Catalog catalog, CurveSource source)
    {
        CurveColumn[] columns = CurveColumn.AllOf(catalog);
        var schema = new DataViewSchema.Builder();
        foreach (CurveColumn column in columns)
            schema.AddColumn(column.Name, column.Type, CurveAnnotations.Of(catalog, column.Name));
        return new LightCurveView(catalog, columns, schema.ToSchema(), source, isInMemory: false);
    }

    private static IEnumerable<(int, CurveOrder)> ReadNested(
        CatalogScan scan,
        IReadOnlyList<string> columns,
        int cursor,
        int cursors
    )
    {
        var curves = new CurveOrder { KeepsEmptyObjects = scan.Catalog.Options.KeepsEmptyObjects };
        for (int part = cursor; part < scan.PartCount; part += cursors)
        {
            ReadingScope.Current?.OnPartStarted?.Invoke(scan.PartCount);
            foreach (BoundBatch batch in scan.Read(part, columns))
                yield return (part, curves.Arrange(batch));
        }
    }

    private LightCurveCursor Open(IEnumerable<DataViewSchema.Column>? needed, int cursor, int cursors, bool readsAhead)
    {
        int[] active = [.. (needed ?? []).Select(column => column.Index).Distinct()];
        CurveColumn[] read = Array.ConvertAll(active, index => columns[index]);
        return new LightCurveCursor(
            Schema,
            active,
            read,
            source(Array.ConvertAll(read, column => column.Name), cursor, cursors),
            readsAhead
        );
    }
}
