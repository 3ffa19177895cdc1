using UncleVal.Evaluation;
using UncleVal.Splits;

namespace UncleVal.Diagnostics;

/// <summary>One measurement: its residual on each side, and its values in the columns that the model reads.</summary>
internal sealed record SampledMeasurement(string Band, float Magnitude, float[] Z, float[] Inputs);

/// <summary>A sample of measurements, with no more than a few from each light curve.</summary>
internal sealed class MeasurementSample(IReadOnlyList<string> modelColumns) : HashSample<SampledMeasurement>(Capacity)
{
    private const int Capacity = 200;
    private const int MaxPerCurve = 8;

    /// <summary>2³²/φ, which spreads one curve's hashes evenly.</summary>
    private const uint GoldenStep = 0x9E3779B9;

    public void Add(WhitenedCurve curve)
    {
        long bandHash = new ObjectKey(0, curve.Curve.Band).Fingerprint;
        uint hash = new ObjectKey((bandHash << 32) | curve.Hash).Fingerprint;
        int count = curve.Curve.Count - 1;
        int first = (int)(hash % (uint)count);
        for (int offered = 0; offered < Math.Min(count, MaxPerCurve); offered++)
        {
            if (Wants(hash))
                Keep(hash, Take(curve, (first + offered) % count));
            hash += GoldenStep;
        }
    }

    protected override bool Replaces(SampledMeasurement item, SampledMeasurement earlier) => item.Z[0] > earlier.Z[0];

    protected override void WriteItem(SampledMeasurement item, BinaryWriter writer)
    {
        writer.Write(item.Band);
        Array.ForEach([item.Magnitude, .. item.Z, .. item.Inputs], writer.Write);
    }

    protected override SampledMeasurement ReadItem(BinaryReader reader)
    {
        float[] Read(int count) => [.. Enumerable.Range(0, count).Select(_ => reader.ReadSingle())];
        return new SampledMeasurement(reader.ReadString(), reader.ReadSingle(), Read(2), Read(modelColumns.Count));
    }

    private SampledMeasurement Take(WhitenedCurve curve, int residual) =>
        new(
            curve.Curve.Band,
            (float)curve.Magnitude,
            [curve.Z(0)[residual], curve.Z(curve.Sides - 1)[residual]],
            [.. modelColumns.Select(column => curve.Curve.Values(column)[residual + 1])]
        );
}
