using System.Buffers.Binary;
using System.Numerics;
using Google.Protobuf;
using Tensorboard;
using UncleVal.Storage;

namespace UncleVal.Training;

/// <summary>
/// A TensorBoard event file: records of a length, its checksum, an Event message and its checksum. The messages'
/// classes come with TorchSharp. Each point is flushed, so a run can be watched as it goes.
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
        Write(new Event { FileVersion = "brain.Event:2" });

        // This session-start event makes TensorBoard drop what an earlier run in the folder logged from this step on.
        var start = new SessionLog { Status = SessionLog.Types.SessionStatus.Start };
        Write(new Event { Step = firstStep, SessionLog = start });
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
        var summary = new Summary();
        foreach ((string tag, double value) in scalars.Where(scalar => !double.IsNaN(scalar.Value)))
            summary.Value.Add(new Summary.Types.Value { Tag = tag, SimpleValue = (float)value });
        summary.Value.Add(new Summary.Types.Value { Tag = "u", Histo = Histogram(u) });
        Write(new Event { Step = point.Step, Summary = summary });
    }

    public void Dispose() => file.Dispose();

    private static HistogramProto Histogram(float[] values)
    {
        double low = values.Min();
        double high = values.Max();
        double width = Math.Max(high - low, 1e-6) / Buckets;
        double[] counts = new double[Buckets];
        foreach (float value in values)
            counts[Math.Min(Buckets - 1, (int)((value - low) / width))]++;

        return new HistogramProto
        {
            Min = low,
            Max = high,
            Num = values.Length,
            Sum = values.Sum(value => (double)value),
            SumSquares = values.Sum(value => (double)value * value),
            BucketLimit = { Enumerable.Range(1, Buckets).Select(bucket => low + (bucket * width)) },
            Bucket = { counts },
        };
    }

    private void Write(Event message)
    {
        message.WallTime = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() / 1000.0;
        byte[] bytes = message.ToByteArray();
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
