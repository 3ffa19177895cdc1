using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Photometry;
using UncleVal.Splits;

namespace UncleVal.Rows;

/// <summary>Reads the rows of any light-curve view as <see cref="LightCurve"/>s of usable measurements.</summary>
internal sealed class LightCurveReader
{
    private readonly MeasurementColumns columns;
    private readonly ExposureColumns exposures;
    private readonly bool requiresVisits;
    private readonly DataViewSchema.Column? id;
    private readonly DataViewSchema.Column[] verdicts;

    /// <param name="schema">The view's schema. Without an id column, every row is its own object.</param>
    /// <param name="names">The view's names for the standard columns.</param>
    /// <param name="wanted">Numeric columns to read besides the flux, its error and any science flux.</param>
    /// <param name="readsVisits">Whether <see cref="LightCurve.Visits"/> must be filled.</param>
    /// <param name="exposureNames">Those of <see cref="ExposureColumns.Names"/> to read if the view has them.</param>
    /// <param name="knownBands">The bands of a model that will get the curves, if there is one.</param>
    public LightCurveReader(
        DataViewSchema schema,
        InputColumnNames names,
        IEnumerable<string> wanted,
        bool readsVisits = false,
        string[]? exposureNames = null,
        IReadOnlyList<string>? knownBands = null
    )
    {
        Image = schema.Image(names);
        requiresVisits = readsVisits;
        if (readsVisits)
            schema.Curve(LightCurveColumns.Visit);
        string[] required = readsVisits ? [LightCurveColumns.Visit] : [];
        exposures = new ExposureColumns(schema, [.. required, .. exposureNames ?? []]);
        if (exposures.Has(LightCurveColumns.Detector))
            wanted = wanted.Append(LightCurveColumns.Detector);

        columns = new MeasurementColumns(
            schema,
            names,
            Image == ImageKind.Difference ? wanted.Prepend(LightCurveColumns.ScienceFlux) : wanted
        )
        {
            KnownBands = knownBands,
        };
        id = schema.Has(names.ObjectId) ? schema.Label(names.ObjectId) : null;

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
                .Concat(exposures.All)
                .Concat(new[] { id }.OfType<DataViewSchema.Column>())
                .DistinctBy(column => column.Index),
        ];

    public LightCurve NewCurve() => exposures.NewCurve(Columns);

    public Row Open(DataViewRow row) => new(this, row);

    /// <summary>Reads whichever row a cursor is on.</summary>
    internal sealed class Row
    {
        private readonly RowMeasurements measurements;
        private readonly DataViewRow row;
        private readonly ExposureColumns.Row exposures;
        private readonly NumberReader<long>? requiredVisits;
        private readonly ValueGetter<bool>[] verdicts;

        public Row(LightCurveReader reader, DataViewRow row)
        {
            measurements = new RowMeasurements(row, reader.columns);
            this.row = row;
            exposures = reader.exposures.Open(row);
            if (reader.requiresVisits)
                requiredVisits = NumberReader<long>.Create(row, row.Schema[LightCurveColumns.Visit]);
            verdicts = [.. reader.verdicts.Select(row.GetGetter<bool>)];
            ReadId = reader.id is { } id ? LabelReaders.ObjectId(row, id) : RowId(row.GetIdGetter());
            ReadBand = reader.columns.BandReader(row)!;
        }

        public DataViewRow Source => row;

        /// <summary>The cursor's batch. The rows of one batch are adjacent in the view.</summary>
        public long Batch => row.Batch;

        public Func<ObjectKey> ReadId { get; }

        public Func<string> ReadBand { get; }

        /// <summary>Fills a curve. It is marked variable if an IsVariable or IsKnownVariable column says so.</summary>
        public void Read(LightCurve curve)
        {
            measurements.Load();
            measurements.CopyTo(curve);
            curve.Id = ReadId();
            exposures.CopyTo(curve);
            if (requiredVisits?.Read().Length is { } visits && visits != curve.Count)
            {
                throw new UncleValException(
                    $"The column '{LightCurveColumns.Visit}' has {visits} values in a row whose flux has "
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
