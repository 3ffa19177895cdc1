using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Photometry;
using UncleVal.Splits;

namespace UncleVal.Rows;

/// <summary>Reads the rows of any light-curve view as <see cref="LightCurve"/>s of usable measurements.</summary>
internal sealed class LightCurveReader
{
    private readonly MeasurementColumns columns;
    private readonly DataViewSchema.Column? id,
        visit;
    private readonly DataViewSchema.Column[] verdicts;

    /// <param name="schema">The view's schema. Without an id column, every row is its own object.</param>
    /// <param name="names">The view's names for the standard columns.</param>
    /// <param name="wanted">Numeric columns to read besides the flux, its error and any science flux.</param>
    /// <param name="readsVisits">Whether to fill <see cref="LightCurve.Visits"/>.</param>
    public LightCurveReader(
        DataViewSchema schema,
        InputColumnNames names,
        IEnumerable<string> wanted,
        bool readsVisits = false
    )
    {
        Image = schema.Image(names);
        columns = new MeasurementColumns(
            schema,
            names,
            Image == ImageKind.Difference ? wanted.Prepend(LightCurveColumns.ScienceFlux) : wanted
        );
        id = schema.Has(names.ObjectId) ? schema.Label(names.ObjectId) : null;
        visit = readsVisits ? schema.Curve(LightCurveColumns.Visit) : null;
        verdicts =
        [
            .. new[] { LightCurveColumns.IsVariable, LightCurveColumns.IsKnownVariable }
                .Where(schema.Has)
                .Select(schema.Flag),
        ];
    }

    public ImageKind Image { get; }

    /// <summary>The columns of the curves.</summary>
    public IReadOnlyList<string> Columns => columns.Names;

    /// <summary>What must be active.</summary>
    public IReadOnlyList<DataViewSchema.Column> Inputs =>
        [
            .. columns
                .All.Concat(verdicts)
                .Concat(new[] { id, visit }.OfType<DataViewSchema.Column>())
                .DistinctBy(column => column.Index),
        ];

    public LightCurve NewCurve() => new(Columns) { HasVisits = visit is not null };

    public Row Open(DataViewRow row) => new(this, row);

    /// <summary>Reads whichever row a cursor is on.</summary>
    internal sealed class Row
    {
        private readonly RowMeasurements measurements;
        private readonly NumberReader<long>? visits;
        private readonly ValueGetter<bool>[] verdicts;

        public Row(LightCurveReader reader, DataViewRow row)
        {
            measurements = new RowMeasurements(row, reader.columns);
            visits = reader.visit is { } visit ? NumberReader<long>.Create(row, visit) : null;
            verdicts = [.. reader.verdicts.Select(row.GetGetter<bool>)];
            ReadId = reader.id is { } id ? LabelReaders.ObjectId(row, id) : RowId(row.GetIdGetter());
            ReadBand = LabelReaders.Band(row, reader.columns.Band!.Value);
        }

        public Func<ObjectKey> ReadId { get; }

        public Func<string> ReadBand { get; }

        /// <summary>Fills a curve. It is marked variable if an IsVariable or IsKnownVariable column says so.</summary>
        public void Read(LightCurve curve)
        {
            measurements.Load();
            measurements.CopyTo(curve);
            curve.Id = ReadId();
            if (visits is not null && (visits.Read().Length != curve.Count || !visits.Last.TryCopyTo(curve.Visits)))
            {
                throw new UncleValException(
                    $"The column '{LightCurveColumns.Visit}' has {visits.Last.Length} values in a row whose flux has "
                        + $"{curve.Count}."
                );
            }

            curve.IsVariable = false;
            foreach (ValueGetter<bool> verdict in verdicts)
            {
                bool varies = false;
                verdict(ref varies);
                curve.IsVariable |= varies;
            }
            curve.RemoveUnusable();
        }

        private static Func<ObjectKey> RowId(ValueGetter<DataViewRowId> get) =>
            () =>
            {
                DataViewRowId id = default;
                get(ref id);
                return new ObjectKey((long)(id.Low + (id.High * 0x9E3779B97F4A7C15)));
            };
    }
}
