using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.LightCurves;
using UncleVal.Photometry;

namespace UncleVal.Rows;

/// <summary>
/// The measurements of a view's current row: a light curve, or one measurement when the flux is a scalar. A scalar
/// column beside a vector flux is repeated for each measurement. Nothing is copied that need not be.
/// </summary>
internal sealed class RowMeasurements : IMeasurements
{
    private readonly Source[] sources;
    private readonly Func<string>? readBand;
    private readonly string[] band = [""];

    public RowMeasurements(DataViewRow row, MeasurementColumns columns)
    {
        sources =
        [
            .. columns.Names.Select((name, i) => new Source(name, row, columns.Values[i], columns.ByDetector[i])),
        ];
        readBand = columns.BandReader(row);
    }

    public int Count { get; private set; }

    public string Band => band[0];

    public ReadOnlySpan<float> Flux => sources[0].Values;

    public ReadOnlySpan<float> FluxErr => sources[1].Values;

    IReadOnlyList<string> IMeasurements.BandNames => band;

    ReadOnlySpan<int> IMeasurements.Bands => LightCurve.FirstBand(Count);

    /// <summary>Reads the row that the view is now on.</summary>
    public void Load()
    {
        if (readBand is not null)
            band[0] = readBand();
        Count = sources[0].Load();
        for (int i = 1; i < sources.Length; i++)
        {
            if (sources[i].Load() != Count)
                sources[i].Repeat(Count);
        }
    }

    /// <summary>By its index in <see cref="MeasurementColumns.Names"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<float> Values(int column) => sources[column].Values;

    public ReadOnlySpan<float> Values(string column)
    {
        // Names are interned on both sides, so the loop nearly always finds it.
        foreach (Source source in sources)
        {
            if (ReferenceEquals(source.Name, column))
                return source.Values;
        }
        return Find(column).Values;
    }

    /// <summary>Copies the measurements into a curve with the same columns.</summary>
    public void CopyTo(LightCurve curve)
    {
        curve.Band = Band;
        curve.Reset(Count);
        for (int i = 0; i < sources.Length; i++)
            sources[i].Values.CopyTo(curve.Column(i));
    }

    private Source Find(string column) => sources.First(source => source.Name == column);

    /// <summary>Floats, which nearly all columns are, come straight from their getters.</summary>
    private sealed class Source
    {
        private readonly DataViewSchema.Column column;
        private readonly ValueGetter<VBuffer<float>>? getVector;
        private readonly ValueGetter<float>? getScalar;
        private readonly NumberReader<float>? converter;
        private readonly ILender<float>? lender;
        private readonly float[]? byDetector;
        private VBuffer<float> vector;
        private float[] own = new float[1];

        /// <summary>The values, if they are lent or in <see cref="own"/>.</summary>
        private ArraySegment<float> held;

        public Source(string name, DataViewRow row, DataViewSchema.Column column, float[]? byDetector)
        {
            Name = name;
            this.byDetector = byDetector;
            this.column = column;
            if (column.ItemType().RawType != typeof(float) || byDetector is not null)
                converter = NumberReader<float>.Create(row, column);
            else if (column.IsVector())
                getVector = row.GetGetter<VBuffer<float>>(column);
            else
                getScalar = row.GetGetter<float>(column);
            lender = getVector?.Target as ILender<float>;
        }

        public string Name { get; }

        public ReadOnlySpan<float> Values
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get =>
                held.Array is not null ? held
                : converter is null ? vector.GetValues()
                : converter.Last;
        }

        /// <summary>Returns the number of values.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Load()
        {
            if (lender is not null)
                return (held = lender.Lend()).Count;
            held = default;
            if (getVector is not null)
            {
                getVector(ref vector);
                NumberReader<float>.Densify(ref vector);
                return vector.Length;
            }
            if (getScalar is null)
                return byDetector is null ? converter!.Read().Length : LookUp(converter!.Read(), byDetector);
            getScalar(ref own[0]);
            return (held = new ArraySegment<float>(own, 0, 1)).Count;
        }

        public void Repeat(int count)
        {
            // ML.NET's own transforms often return a row's one value as a vector of fixed size 1.
            if (getScalar is null && column.Type is VectorDataViewType { Size: not 1 })
                throw WrongLength(count);
            float value = Values[0];
            if (own.Length < count)
                own = new float[count * 2];
            (held = new ArraySegment<float>(own, 0, count)).AsSpan().Fill(value);
        }

        /// <summary>The table's last value is that of a detector which the camera does not have.</summary>
        private int LookUp(ReadOnlySpan<float> detectors, float[] table)
        {
            if (own.Length < detectors.Length)
                own = new float[detectors.Length * 2];
            for (int i = 0; i < detectors.Length; i++)
                own[i] = detectors[i] >= 0 && detectors[i] < table.Length ? table[(int)detectors[i]] : table[^1];
            held = new ArraySegment<float>(own, 0, detectors.Length);
            return held.Count;
        }

        private UncleValException WrongLength(int count) =>
            new($"The column '{column.Name}' has {Values.Length} values in a row whose flux has {count}.");
    }
}
