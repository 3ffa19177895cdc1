using System.Buffers;
using UncleVal.Photometry;
using UncleVal.Rows.Objects;
using UncleVal.Splits;

namespace UncleVal.Tests.Rows.Objects;

public class CurvePackerTests
{
    private static readonly string[] Columns = [.. Enumerable.Range(0, 40).Select(column => $"column {column}")];

    [Test]
    public void ACurveComesBackWhole([Values(null, "", "Gaia DR3 望 1")] string? textId, [Values(1, 7)] int count)
    {
        LightCurve curve = Empty();
        curve.Id = new ObjectKey(textId is null ? long.MinValue : 0, textId);
        curve.Band = "r";
        curve.IsVariable = true;
        curve.Ra = 10.5;
        curve.Reset(count);
        for (int i = 0; i < count; i++)
        {
            curve.Visits[i] = 2024_1108_00000 + i;
            curve.Mjd[i] = 60000.123456789 + i;

            // One column in three is constant, and one in three differs only in its middle.
            for (int column = 0; column < Columns.Length; column++)
                curve.Column(column)[i] = new[] { float.NaN, i, i == 3 ? 1 : 0 }[column % 3];
        }

        var packer = new CurvePacker();
        var packed = new ArrayBufferWriter<byte>();
        packer.Pack(curve, packed);
        LightCurve unpacked = Empty();
        Assert.That(packer.Unpack(packed.WrittenSpan, unpacked).IsEmpty);
        Assert.That(Bytes(unpacked), Is.EqualTo(Bytes(curve)));
    }

    private static LightCurve Empty() => new(Columns) { HasVisits = true, HasTimes = true };

    private static byte[] Bytes(LightCurve curve)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        curve.Write(writer);
        return stream.ToArray();
    }
}
