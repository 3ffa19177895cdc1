using Tensorboard;

namespace UncleVal.Tests.Training;

/// <summary>
/// The files are parsed by TorchSharp's classes, which protoc generated from TensorBoard's own definitions.
/// </summary>
public sealed class TensorBoardLogTests
{
    [Test]
    public void TheEventsHoldTheHistory()
    {
        using var folder = new TempFolder();
        UncleCalibrateOptions options = Fits.Brief() with
        {
            TensorBoardDirectory = folder["logs"],
            TrackedLosses = [LossType.KLTotal],
        };
        IReadOnlyList<TrainingPoint> history = options.Fit().Summary.History;

        Event[] events = [.. Read(Directory.GetFiles(folder["logs"], "events.out.tfevents.*").Single())];
        Assert.That(events[0].FileVersion, Is.EqualTo("brain.Event:2"));
        Assert.That(events[0].WallTime, Is.EqualTo(DateTimeOffset.UtcNow.ToUnixTimeSeconds()).Within(3600));
        Assert.That(events[2..].Select(e => e.Step), Is.EqualTo(new[] { 0, 5, 10, 15, 20 }));
        foreach ((Event logged, TrainingPoint point) in events[3..].Zip(history.Skip(1)))
        {
            Dictionary<string, float> expected = new()
            {
                ["loss/train"] = (float)point.TrainingLoss,
                ["loss/validation"] = (float)point.ValidationLoss,
                ["learning_rate"] = (float)point.LearningRate,
                ["gradient_norm"] = (float)point.GradientNorm,
                ["validation/KLTotal"] = (float)point.TrackedLosses[LossType.KLTotal],
            };
            Assert.That(
                logged
                    .Summary.Value.Where(value => value.Histo is null)
                    .ToDictionary(value => value.Tag, value => value.SimpleValue),
                Is.EquivalentTo(expected)
            );
        }

        HistogramProto first = events[2].Summary.Value.Single(value => value.Tag == "u").Histo;
        HistogramProto last = events[^1].Summary.Value[^1].Histo;
        Assert.That((first.Min, first.Max, first.Sum), Is.EqualTo((1.0, 1.0, first.Num)), "A new model has u = 1.");
        Assert.That(last.Bucket.Sum(), Is.EqualTo(last.Num).And.GreaterThan(100));
        Assert.That(last.BucketLimit, Is.Ordered.And.Count.EqualTo(last.Bucket.Count));
        Assert.That(
            last.Bucket.Zip(last.BucketLimit, (count, limit) => count * limit).Sum() - last.Sum,
            Is.InRange(0, last.Num * (last.BucketLimit[0] - last.Min))
        );
    }

    [Test]
    public void AResumedRunSaysWhereItTakesOver()
    {
        using var folder = new TempFolder();
        UncleCalibrateOptions options = Fits.Brief() with { CheckpointPath = folder["run"], Resume = true };
        options.Fit();
        (options with { TensorBoardDirectory = folder["logs"] }).Fit();
        Event start = Read(Directory.GetFiles(folder["logs"]).Single()).Last();
        Assert.That((start.SessionLog.Status, start.Step), Is.EqualTo((SessionLog.Types.SessionStatus.Start, 21)));
    }

    [Test]
    public void TheTestsChecksumIsCastagnolis() => Assert.That(Crc32C("123456789"u8.ToArray()), Is.EqualTo(0xe3069283));

    private static IEnumerable<Event> Read(string path)
    {
        using var reader = new BinaryReader(File.OpenRead(path));
        while (reader.BaseStream.Position < reader.BaseStream.Length)
            yield return Event.Parser.ParseFrom(Checked(BitConverter.ToInt32(Checked(8))));

        byte[] Checked(int length)
        {
            byte[] bytes = reader.ReadBytes(length);
            uint crc = Crc32C(bytes);
            Assert.That(reader.ReadUInt32(), Is.EqualTo(((crc >> 15) | (crc << 17)) + 0xa282ead8));
            return bytes;
        }
    }

    private static uint Crc32C(byte[] bytes) =>
        ~bytes.Aggregate(~0u, (crc, value) =>
            Enumerable.Range(0, 8).Aggregate(crc ^ value, (x, _) => (x >> 1) ^ ((x & 1) * 0x82f63b78))
        );
}
