using UncleVal.Evaluation;
using UncleVal.Splits;
using UncleVal.Statistics;

namespace UncleVal.Diagnostics;

/// <summary>One measurement: its residual on each side, and its values in the columns that the model reads.</summary>
internal sealed record SampledMeasurement(string Band, float Magnitude, float[] Z, float[] Inputs);

/// <summary>
/// The measurements with the lowest hashes, of a few from each light curve, so the order of arrival does not matter.
/// </summary>
internal sealed class MeasurementSample(IReadOnlyList<string> modelColumns) : IMergeable<MeasurementSample>
{
    private const int Capacity = 200,
        MostPerCurve = 8;

    /// <summary>2³²/φ, which spreads one curve's hashes evenly.</summary>
    private const uint GoldenStep = 0x9E3779B9;

    private readonly SortedList<uint, SampledMeasurement> kept = [];

    public IList<SampledMeasurement> Items => kept.Values;

    public void Add(WhitenedCurve curve)
    {
        uint hash = new ObjectKey(
            ((long)new ObjectKey(0, curve.Curve.Band).Fingerprint << 32) | curve.Hash
        ).Fingerprint;
        int count = curve.Curve.Count - 1,
            index = (int)(hash % (uint)count);
        for (
            int offered = 0;
            offered < Math.Min(count, MostPerCurve);
            offered++, index = (index + 1) % count, hash += GoldenStep
        )
        {
            if (kept.Count < Capacity || hash < kept.GetKeyAtIndex(Capacity - 1))
                Keep(hash, Take(curve, index));
        }
    }

    public void Merge(MeasurementSample other)
    {
        foreach ((uint hash, SampledMeasurement item) in other.kept)
            Keep(hash, item);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(kept.Count);
        foreach ((uint hash, SampledMeasurement item) in kept)
        {
            writer.Write(hash);
            writer.Write(item.Band);
            Array.ForEach([item.Magnitude, .. item.Z, .. item.Inputs], writer.Write);
        }
    }

    public void Merge(BinaryReader reader)
    {
        float[] Read(int count) => [.. Enumerable.Range(0, count).Select(_ => reader.ReadSingle())];
        for (int remaining = reader.ReadInt32(); remaining > 0; remaining--)
        {
            Keep(
                reader.ReadUInt32(),
                new SampledMeasurement(reader.ReadString(), reader.ReadSingle(), Read(2), Read(modelColumns.Count))
            );
        }
    }

    private SampledMeasurement Take(WhitenedCurve curve, int residual) =>
        new(
            curve.Curve.Band,
            (float)curve.Magnitude,
            [curve.Z(0)[residual], curve.Z(curve.Sides - 1)[residual]],
            [.. modelColumns.Select(column => curve.Curve.Values(column)[residual + 1])]
        );

    private void Keep(uint hash, SampledMeasurement item)
    {
        if (kept.TryAdd(hash, item) && kept.Count > Capacity)
            kept.RemoveAt(Capacity);
    }
}
