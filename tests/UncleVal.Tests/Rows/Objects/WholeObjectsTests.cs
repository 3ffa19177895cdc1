using Microsoft.ML;
using UncleVal.Rows;
using UncleVal.Rows.Objects;

namespace UncleVal.Tests.Rows.Objects;

public class WholeObjectsTests
{
    private const int Objects = 700;

    [Test]
    public void EachObjectComesOnceWithAllItsBands(
        [Values] bool isShuffled,
        [Values] bool isCached,
        [Values(1, 3)] int ranks
    )
    {
        // Each of the first objects has a shorter repeat of a band, which must lose wherever it stands.
        List<CurveRow> whole = ConstantStars.Generate(Objects, 6, (_, _) => 1, bands: ["g", "r", "i"]);
        CurveRow[] rows = [.. ConstantStars.Generate(20, 4, (_, _) => 1, bands: ["r"]), .. whole];
        if (isShuffled)
            new Random(1).Shuffle(rows);

        // The shares end within an object.
        CurveRow[][] shares = [.. rows.Chunk((rows.Length / ranks) + 1)];
        List<string>[] found = ThreadRanks.Run(ranks, cluster => Read(shares[cluster.Rank], isCached, cluster));
        Assert.That(
            found.SelectMany(lines => lines).Order(),
            Is.EqualTo(Enumerable.Range(0, Objects).Select(id => $"{id}: g6 i6 r6").Order())
        );
    }

    [Test]
    public void BucketsTooLargeForMemoryKeepEveryRecordWithItsHash()
    {
        using var buckets = new HashBuckets();
        byte[] filling = new byte[10_000];
        Parallel.For(0, 4000, number => buckets.Add((ulong)(number / 2), number, (record, writer) =>
            {
                writer.Write(record);
                writer.Write(filling);
            }));

        int ReadRecord(BinaryReader reader) => BitConverter.ToInt32(reader.ReadBytes(sizeof(int) + filling.Length));
        List<int>[] lists = [.. buckets.Gather(ReadRecord, null)];
        Assert.That(lists, Has.Length.GreaterThan(1));
        Assert.That(lists.SelectMany(list => list).Order(), Is.EqualTo(Enumerable.Range(0, 4000)));
        Assert.That(
            lists.SelectMany(list => list.CountBy(number => number / 2)).Select(pair => pair.Value),
            Is.All.EqualTo(2)
        );
    }

    private static List<string> Read(CurveRow[] rows, bool isCached, Cluster cluster)
    {
        // A stock transform deals the rows out to its cursors in small batches, which cut objects in two.
        var ml = new MLContext();
        IDataView data = ml.Data.LoadFromEnumerable(rows);
        data = ml.Transforms.CopyColumns("Copy", "Flux").Fit(data).Transform(data);

        var reader = new LightCurveReader(data.Schema, new InputColumnNames(), ["Copy"]);
        var selection = new CurveSelection(reader, _ => true, _ => true, _ => { });
        using var objects = new WholeObjects(data, selection, cluster, isCached ? null : 0);
        List<string>[] workers = objects.Run(
            new CurveScan("Test"),
            () => new List<string>(),
            (lines, bands) =>
            {
                IEnumerable<string> lengths = bands.ToArray().Select(curve => curve.Band + curve.Count).Order();
                lines.Add($"{bands[0].Id}: {string.Join(' ', lengths)}");
            }
        );
        return [.. workers.SelectMany(lines => lines)];
    }
}
