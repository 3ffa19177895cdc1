using UncleVal.Evaluation;
using UncleVal.Photometry;

namespace UncleVal.Diagnostics;

/// <summary>A light curve that the filter removed, with the flux and errors that the verdict is about.</summary>
internal sealed record RejectedCurve(LightCurve Curve, double ReducedChiSquared);

/// <summary>
/// A few rejected objects. The filter removes whole objects, so each is shown in the band where it varies most.
/// </summary>
internal sealed class RejectedSample() : HashSample<RejectedCurve>(Capacity)
{
    public const int Capacity = 6;

    private static readonly string[] Columns = [LightCurveColumns.Flux, LightCurveColumns.FluxErr];

    public void Add(WhitenedCurve curve)
    {
        if (Wants(curve.Hash))
            Keep(curve.Hash, Take(curve));
    }

    protected override bool Replaces(RejectedCurve item, RejectedCurve earlier) =>
        item.ReducedChiSquared > earlier.ReducedChiSquared;

    protected override void WriteItem(RejectedCurve item, BinaryWriter writer)
    {
        item.Curve.Write(writer);
        writer.Write(item.ReducedChiSquared);
    }

    protected override RejectedCurve ReadItem(BinaryReader reader) =>
        new(LightCurve.Read(reader, Columns), reader.ReadDouble());

    private static RejectedCurve Take(WhitenedCurve whitened)
    {
        int side = whitened.Sides - 1;
        LightCurve source = whitened.Curve;
        var curve = new LightCurve(Columns)
        {
            Id = source.Id,
            Band = source.Band,
            HasTimes = source.HasTimes,
        };
        curve.Reset(source.Count);
        whitened.Flux(side).CopyTo(curve.Flux);
        whitened.Err(side).CopyTo(curve.FluxErr);
        source.Mjd.CopyTo(curve.Mjd);
        return new RejectedCurve(curve, whitened.ChiSquared(side) / (curve.Count - 1));
    }
}
