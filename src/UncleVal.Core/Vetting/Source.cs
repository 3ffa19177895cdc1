using System.Numerics.Tensors;
using UncleVal.Photometry;
using UncleVal.Splits;
using UncleVal.Statistics;

namespace UncleVal.Vetting;

/// <summary>What vetting keeps of one light curve, as the catalog reports it.</summary>
/// <param name="Id">The id under which the catalog has it.</param>
/// <param name="Band">Its band.</param>
/// <param name="Ra">In degrees, or NaN.</param>
/// <param name="Dec">In degrees, or NaN.</param>
/// <param name="Count">Its usable measurements.</param>
/// <param name="Flux">Their mean on the direct image, in nJy.</param>
/// <param name="Scatter">The median step between successive measurements, as a share of that flux.</param>
internal readonly record struct Source(
    ObjectKey Id,
    string Band,
    double Ra,
    double Dec,
    int Count,
    float Flux,
    float Scatter
)
{
    /// <summary>Fewer measurements than this are a fragment rather than a light curve.</summary>
    public const int MinMeasurements = 5;

    public static Source Of(LightCurve curve)
    {
        float flux = TensorPrimitives.Sum(curve.ScienceFlux) / curve.Count;
        float[] steps = new float[curve.Count - 1];
        for (int i = 0; i < steps.Length; i++)
            steps[i] = Math.Abs(curve.Flux[i + 1] - curve.Flux[i]);
        float scatter = curve.Count >= MinMeasurements && flux > 0 ? (float)Median.Of(steps) / flux : float.NaN;
        return new Source(curve.Id, string.Intern(curve.Band), curve.Ra, curve.Dec, curve.Count, flux, scatter);
    }

    public static Source Read(BinaryReader reader)
    {
        var id = new ObjectKey(reader.ReadInt64(), reader.ReadBoolean() ? reader.ReadString() : null);
        string band = string.Intern(reader.ReadString());
        (double ra, double dec) = (reader.ReadDouble(), reader.ReadDouble());
        return new Source(id, band, ra, dec, reader.ReadInt32(), reader.ReadSingle(), reader.ReadSingle());
    }

    /// <summary>Writes it for another process of the same job.</summary>
    public void Write(BinaryWriter writer)
    {
        writer.Write(Id.Number);
        writer.Write(Id.Text is not null);
        if (Id.Text is not null)
            writer.Write(Id.Text);
        writer.Write(Band);
        writer.Write(Ra);
        writer.Write(Dec);
        writer.Write(Count);
        writer.Write(Flux);
        writer.Write(Scatter);
    }
}
