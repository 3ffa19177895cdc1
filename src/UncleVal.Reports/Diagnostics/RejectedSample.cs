using System.Runtime.InteropServices;
using UncleVal.Drawing;
using UncleVal.Evaluation;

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
/// A few rejected objects. The filter removes whole objects, so each is shown in the band where it varies most.
/// </summary>
internal sealed class RejectedSample() : HashSample<RejectedCurve>(Capacity)
{
    public const int Capacity = 6;

    public void Add(WhitenedCurve curve)
    {
        if (Wants(curve.Hash))
            Keep(curve.Hash, Take(curve));
    }

    protected override bool Replaces(RejectedCurve item, RejectedCurve earlier) =>
        item.ReducedChiSquared > earlier.ReducedChiSquared;

    protected override void WriteItem(RejectedCurve item, BinaryWriter writer)
    {
        writer.Write(item.Id);
        writer.Write(item.Band);
        writer.Write(item.ReducedChiSquared);
        writer.Write(item.HasTimes);
        writer.Write(item.Points.Length);
        writer.Write(MemoryMarshal.AsBytes(item.Points.AsSpan()));
    }

    protected override RejectedCurve ReadItem(BinaryReader reader)
    {
        var curve = new RejectedCurve(
            reader.ReadString(),
            reader.ReadString(),
            reader.ReadDouble(),
            reader.ReadBoolean(),
            new CurvePoint[reader.ReadInt32()]
        );
        reader.ReadExactly(MemoryMarshal.AsBytes(curve.Points.AsSpan()));
        return curve;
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
}
