using System.Runtime.InteropServices;
using UncleVal.Drawing;
using UncleVal.Evaluation;
using UncleVal.Statistics;

namespace UncleVal.Diagnostics;

/// <summary>A light curve that the filter removed, with the flux and errors that the verdict is about.</summary>
internal sealed record RejectedCurve(
    string Id,
    string Band,
    double ReducedChiSquared,
    bool HasTimes,
    CurvePoint[] Points
);

/// <summary>
/// The rejected objects with the lowest hashes: a fair sample, whatever the order of arrival. The filter removes whole
/// objects, so each is shown in the band where it varies most.
/// </summary>
internal sealed class RejectedSample : IMergeable<RejectedSample>
{
    public const int Capacity = 6;

    private readonly SortedList<uint, RejectedCurve> kept = [];

    public IList<RejectedCurve> Items => kept.Values;

    public void Add(WhitenedCurve curve)
    {
        if (kept.Count < Capacity || curve.Hash <= kept.GetKeyAtIndex(Capacity - 1))
            Keep(curve.Hash, Take(curve));
    }

    public void Merge(RejectedSample other)
    {
        foreach ((uint hash, RejectedCurve curve) in other.kept)
            Keep(hash, curve);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(kept.Count);
        foreach ((uint hash, RejectedCurve curve) in kept)
        {
            writer.Write(hash);
            writer.Write(curve.Id);
            writer.Write(curve.Band);
            writer.Write(curve.ReducedChiSquared);
            writer.Write(curve.HasTimes);
            writer.Write(curve.Points.Length);
            writer.Write(MemoryMarshal.AsBytes(curve.Points.AsSpan()));
        }
    }

    public void Merge(BinaryReader reader)
    {
        for (int remaining = reader.ReadInt32(); remaining > 0; remaining--)
        {
            uint hash = reader.ReadUInt32();
            var curve = new RejectedCurve(
                reader.ReadString(),
                reader.ReadString(),
                reader.ReadDouble(),
                reader.ReadBoolean(),
                new CurvePoint[reader.ReadInt32()]
            );
            reader.ReadExactly(MemoryMarshal.AsBytes(curve.Points.AsSpan()));
            Keep(hash, curve);
        }
    }

    private static RejectedCurve Take(WhitenedCurve whitened)
    {
        int side = whitened.Sides - 1;
        int count = whitened.Curve.Count;
        ReadOnlySpan<double> times = whitened.Curve.Mjd;
        bool hasTimes = !times.IsEmpty && double.IsFinite(times[0]);
        var points = new CurvePoint[count];
        for (int i = 0; i < count; i++)
            points[i] = new CurvePoint(hasTimes ? times[i] : i + 1, whitened.Flux(side)[i], whitened.Err(side)[i]);
        double reduced = whitened.ChiSquared(side) / (count - 1);
        return new RejectedCurve(whitened.Curve.Id.ToString(), whitened.Curve.Band, reduced, hasTimes, points);
    }

    private void Keep(uint hash, RejectedCurve curve)
    {
        if (!kept.TryGetValue(hash, out RejectedCurve? other) || curve.ReducedChiSquared > other.ReducedChiSquared)
            kept[hash] = curve;
        if (kept.Count > Capacity)
            kept.RemoveAt(Capacity);
    }
}
