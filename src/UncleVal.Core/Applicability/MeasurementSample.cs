using UncleVal.Photometry;

namespace UncleVal.Applicability;

/// <summary>Some usable measurements of a catalog, with no regard to their light curves.</summary>
/// <param name="columns">The standard names of the columns to keep, starting with the flux and its error.</param>
internal sealed class MeasurementSample(IReadOnlyList<string> columns)
{
    private readonly string[] names = [.. columns];
    private readonly int scienceFlux = Math.Max(0, columns.ToList().IndexOf(LightCurveColumns.ScienceFlux));
    private readonly List<SampledMeasurement> measurements = [];

    public IReadOnlyList<string> Columns => names;

    public IReadOnlyList<SampledMeasurement> Measurements => measurements;

    /// <summary>The column that tells how bright a star is.</summary>
    public string BrightnessColumn => names[scienceFlux];

    /// <summary>A column's place in <see cref="SampledMeasurement.Values"/>, or −1.</summary>
    public int IndexOf(string column) => Array.IndexOf(names, column);

    /// <summary>Adds one measurement of a batch, if it has a band, a finite flux and a positive error.</summary>
    /// <param name="batch">The batch.</param>
    /// <param name="index">The measurement.</param>
    /// <param name="batchNames">The batch's name for each of <see cref="Columns"/>.</param>
    public void Add(IMeasurements batch, int index, IReadOnlyList<string> batchNames)
    {
        float[] values = new float[names.Length];
        for (int column = 0; column < values.Length; column++)
            values[column] = batch.Values(batchNames[column])[index];
        if (batch.Bands[index] >= 0 && LightCurve.IsUsable(values[0], values[1]))
            Add(batch.BandNames[batch.Bands[index]], values);
    }

    /// <summary>Adds the measurements of the other ranks, so that all hold the same.</summary>
    public void Share(Cluster cluster)
    {
        void WriteAll(BinaryWriter writer)
        {
            foreach (SampledMeasurement measurement in measurements)
            {
                writer.Write(measurement.Band);
                Array.ForEach(measurement.Values, writer.Write);
            }
        }
        cluster.Merge(WriteAll, reader => Add(reader.ReadString(), Array.ConvertAll(names, _ => reader.ReadSingle())));
    }

    private void Add(string band, float[] values) =>
        measurements.Add(new SampledMeasurement(band, ValueRange.SignalBinOf(values[scienceFlux], values[1]), values));
}

/// <summary>One measurement of a <see cref="MeasurementSample"/>.</summary>
/// <param name="Band">Its band.</param>
/// <param name="SignalBin">Its <see cref="ValueRange.SignalBinOf"/>.</param>
/// <param name="Values">A value for each of the sample's columns, NaN where it is missing.</param>
internal sealed record SampledMeasurement(string Band, int SignalBin, float[] Values)
{
    public float Flux => Values[0];

    public float FluxErr => Values[1];
}
