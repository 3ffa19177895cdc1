using UncleVal.Evaluation;
using UncleVal.Splits;
using UncleVal.Statistics;

namespace UncleVal.Diagnostics;

/// <summary>One measurement: its residual on each side, and its values in the columns that the model reads.</summary>
internal sealed record SampledMeasurement(string Band, float Magnitude, float[] Z, float[] Inputs);

/// <summary>One measurement from each of the light curves with the lowest hashes, so the order of arrival does not matter.</summary>
internal sealed class MeasurementSample(IReadOnlyList<string> modelColumns) : IMergeable<MeasurementSample>
{
    private const int Capacity = 200;

    private readonly SortedList<uint, SampledMeasurement> kept = [];

    public IList<SampledMeasurement> Items => kept.Values;

    public void Add(WhitenedCurve curve)
    {
        uint hash = new ObjectKey(((long)new ObjectKey(0, curve.Curve.Band).Fingerprint << 32) | curve.Hash).Fingerprint;
        if (kept.Count == Capacity && hash >= kept.GetKeyAtIndex(Capacity - 1))
            return;
        int index = (int)(hash % (uint)(curve.Curve.Count - 1));
        Keep(hash, new SampledMeasurement(
            curve.Curve.Band,
            (float)curve.Magnitude,
            [curve.Z(0)[index], curve.Z(curve.Sides - 1)[index]],
            [.. modelColumns.Select(column => curve.Curve.Values(column)[index + 1])]));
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
            Keep(reader.ReadUInt32(), new SampledMeasurement(reader.ReadString(), reader.ReadSingle(), Read(2), Read(modelColumns.Count)));
    }

    private void Keep(uint hash, SampledMeasurement item)
    {
        if (kept.TryAdd(hash, item) && kept.Count > Capacity)
            kept.RemoveAt(Capacity);
    }
}
