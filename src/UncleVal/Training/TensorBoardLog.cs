using System.Buffers.Binary;
using System.Numerics;
using Google.Protobuf;
using UncleVal.Storage;

namespace UncleVal.Training;

/// <summary>
/// A TensorBoard event file: records of a length, its checksum, an Event message and its checksum. The field numbers are
/// those of TensorBoard's event.proto and summary.proto. Each point is flushed, so a run can be watched as it goes.
/// </summary>
internal sealed class TensorBoardLog : IDisposable
{
    private const int Buckets = 30;

    private readonly FileStream file;

    public TensorBoardLog(string directory)
    {
        string path = Path.Combine(directory, $"events.out.tfevents.{DateTimeOffset.UtcNow.ToUnixTimeSeconds()}.uncleval.{Guid.NewGuid():N}");
        try
        {
            Directory.CreateDirectory(directory);
            file = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw AtomicFile.CannotWrite(directory, e.Message, e);
        }
        WriteEvent(0, 3, ByteString.CopyFromUtf8("brain.Event:2"));
    }

    public void Write(TrainingPoint point, float[] u)
    {
        (string Tag, double Value)[] scalars =
        [
            ("loss/train", point.TrainingLoss), ("loss/validation", point.ValidationLoss),
            ("learning_rate", point.LearningRate), ("gradient_norm", point.GradientNorm),
            .. point.TrackedLosses.Select(tracked => ($"validation/{tracked.Key}", tracked.Value)),
        ];
        WriteEvent(point.Step, 5, Message(summary =>
        {
            foreach ((string tag, double scalar) in scalars.Where(scalar => !double.IsNaN(scalar.Value)))
            {
                Field(summary, 1, Message(value =>
                {
                    Field(value, 1, ByteString.CopyFromUtf8(tag));
                    value.WriteTag(2, WireFormat.WireType.Fixed32);
                    value.WriteFloat((float)scalar);
                }));
            }

            Field(summary, 1, Message(value =>
            {
                Field(value, 1, ByteString.CopyFromUtf8("u"));
                Field(value, 5, Histogram(u));
            }));
        }));
    }

    public void Dispose() => file.Dispose();

    private static ByteString Histogram(float[] values) => Message(histogram =>
    {
        double low = values.Min(), high = values.Max(), width = Math.Max(high - low, 1e-6) / Buckets;
        double[] counts = new double[Buckets];
        foreach (float value in values)
            counts[Math.Min(Buckets - 1, (int)((value - low) / width))]++;

        double[] figures = [low, high, values.Length, values.Sum(value => (double)value), values.Sum(value => (double)value * value)];
        foreach ((int index, double figure) in figures.Index())
            Field(histogram, index + 1, figure);
        Field(histogram, 6, Message(limits => Enumerable.Range(1, Buckets).ToList().ForEach(bucket => limits.WriteDouble(low + (bucket * width)))));
        Field(histogram, 7, Message(packed => Array.ForEach(counts, packed.WriteDouble)));
    });

    private static ByteString Message(Action<CodedOutputStream> write)
    {
        using var bytes = new MemoryStream();
        using (var output = new CodedOutputStream(bytes, leaveOpen: true))
            write(output);
        return ByteString.CopyFrom(bytes.ToArray());
    }

    private static void Field(CodedOutputStream output, int number, ByteString bytes)
    {
        output.WriteTag(number, WireFormat.WireType.LengthDelimited);
        output.WriteBytes(bytes);
    }

    private static void Field(CodedOutputStream output, int number, double value)
    {
        output.WriteTag(number, WireFormat.WireType.Fixed64);
        output.WriteDouble(value);
    }

    private void WriteEvent(int step, int field, ByteString content)
    {
        ByteString message = Message(output =>
        {
            Field(output, 1, DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() / 1000.0);
            output.WriteTag(2, WireFormat.WireType.Varint);
            output.WriteInt64(step);
            Field(output, field, content);
        });
        Span<byte> length = stackalloc byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(length, message.Length);
        WriteChecked(length);
        WriteChecked(message.Span);
        file.Flush();
    }

    /// <summary>The bytes, then their masked CRC-32C.</summary>
    private void WriteChecked(ReadOnlySpan<byte> bytes)
    {
        uint crc = uint.MaxValue;
        foreach (byte value in bytes)
            crc = BitOperations.Crc32C(crc, value);
        Span<byte> masked = stackalloc byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32LittleEndian(masked, BitOperations.RotateRight(~crc, 15) + 0xa282ead8);
        file.Write(bytes);
        file.Write(masked);
    }
}
