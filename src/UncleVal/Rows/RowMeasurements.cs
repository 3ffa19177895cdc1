using Microsoft.ML;
using Microsoft.ML.Data;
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
        sources = [.. columns.Names.Zip(columns.Values, (name, column) => new Source(name, column, NumberReader<float>.Create(row, column)))];
        readBand = columns.Band is { } bandColumn ? LabelReaders.Band(row, bandColumn) : null;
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
        Count = sources[0].Load(null);
        for (int i = 1; i < sources.Length; i++)
            sources[i].Load(Count);
    }

    public ReadOnlySpan<float> Values(string column)
    {
        // Names are interned on both sides, so the first loop nearly always finds it.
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

    private sealed class Source(string name, DataViewSchema.Column column, NumberReader<float> reader)
    {
        /// <summary>ML.NET's own transforms often return a row's one value as a vector of fixed size 1.</summary>
        private readonly bool isPerRow = column.Type is not VectorDataViewType { Size: not 1 };
        private float[] repeated = [];
        private int repeats = -1;

        public string Name => name;

        public ReadOnlySpan<float> Values => repeats < 0 ? reader.Last : repeated.AsSpan(0, repeats);

        public int Load(int? wanted)
        {
            ReadOnlySpan<float> values = reader.Read();
            repeats = -1;
            if (wanted is not { } count || count == values.Length)
                return values.Length;

            if (!isPerRow)
                throw new UncleValException($"The column '{column.Name}' has {values.Length} values in a row whose flux has {count}.");
            if (repeated.Length < count)
                repeated = new float[count * 2];
            repeated.AsSpan(0, count).Fill(values[0]);
            return repeats = count;
        }
    }
}
