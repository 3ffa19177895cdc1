using System.Buffers.Binary;
using System.Numerics;
using UncleVal.ModelFiles;
using UncleVal.Storage;

namespace UncleVal.Training;

/// <summary>
/// A TensorBoard event file: records of a length, its checksum, an Event message and its checksum. The field numbers
/// are those of TensorBoard's event.proto and summary.proto. Each point is flushed, so a run can be watched as it goes.
/// </summary>
internal sealed class TensorBoardLog : IDisposable
{
    private const int Buckets = 30;

    private readonly FileStream file;

    public TensorBoardLog(string directory, int firstStep)
    {
        string path = Path.Combine(
            directory,
            $"events.out.tfevents.{DateTimeOffset.UtcNow.ToUnixTimeSeconds()}.uncleval.{Guid.NewGuid():N}"
        );
        try
        {
            Directory.CreateDirectory(directory);
            file = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw AtomicFile.CannotWrite(directory, e.Message, e);
        }
        Write(Event(0).Text(3, "brain.Event:2"));

        // This session-start event makes TensorBoard drop what an earlier run in the folder logged from this step on.
        Write(Event(firstStep).Message(7, new ProtoMessage().Integer(1, 1)));
    }

    public void Write(TrainingPoint point, float[] u)
    {
        (string Tag, double Value)[] scalars =
        [
            ("loss/train", point.TrainingLoss),
            ("loss/validation", point.ValidationLoss),
            ("learning_rate", point.LearningRate),
            ("gradient_norm", point.GradientNorm),
            .. point.TrackedLosses.Select(tracked => ($"validation/{tracked.Key}", tracked.Value)),
        ];
        ProtoMessage summary = new ProtoMessage()
            .Each(scalars.Where(scalar => !double.IsNaN(scalar.Value)), (m, scalar) =>
                m.Message(1, Value(scalar.Tag).Float(2, (float)scalar.Value))
            )
            .Message(1, Value("u").Message(5, Histogram(u)));
        Write(Event(point.Step).Message(5, summary));
    }

    public void Dispose() => file.Dispose();

    private static ProtoMessage Event(int step) =>
        new ProtoMessage().Double(1, DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() / 1000.0).Integer(2, step);

    private static ProtoMessage Value(string tag) => new ProtoMessage().Text(1, tag);

    private static ProtoMessage Histogram(float[] values)
    {
        double low = values.Min(),
            high = values.Max(),
            width = Math.Max(high - low, 1e-6) / Buckets;
        double[] counts = new double[Buckets];
        foreach (float value in values)
            counts[Math.Min(Buckets - 1, (int)((value - low) / width))]++;

        return new ProtoMessage()
            .Double(1, low)
            .Double(2, high)
            .Double(3, values.Length)
            .Double(4, values.Sum(value => (double)value))
            .Double(5, values.Sum(value => (double)value * value))
            .Each(Enumerable.Range(1, Buckets), (m, bucket) => m.Double(6, low + (bucket * width)))
            .Each(counts, (m, count) => m.Double(7, count));
    }

    private void Write(ProtoMessage message)
    {
        byte[] bytes = message.ToArray();
        Span<byte> length = stackalloc byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(length, bytes.Length);
        WriteChecked(length);
        WriteChecked(bytes);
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
