using UncleVal.Catalogs.Tests.LightCurves.Measurements;
using UncleVal.LightCurves;
using UncleVal.LightCurves.Grouping;
using UncleVal.LightCurves.Measurements;
using UncleVal.Tables;
using static UncleVal.LightCurveColumns;

namespace UncleVal.Catalogs.Tests.LightCurves.Grouping;

public class GroupingTests : CatalogFixture
{
    private const string Rows = """
        select (hash(i) % 9)::bigint * 1000003 id, ['g', 'r', 'i'][1 + i % 3] band,
            (hash(i + 1) % 100000000) / 1000 mjd, i flux, 1 flux_err, i % 11 = 0 flag, -i other
        from range(40000) t(i)
        """;

    [Test]
    public void SpillingToDiskGivesTheGroupsOfDuckDbAndLeavesNoFile()
    {
        string path = Table("flat.parquet", Rows, "(row_group_size 4096)");
        using var grouped = new GroupedMeasurements(new CatalogScan(Catalog.Open(path)))
        {
            PartRows = 2000,
            MemoryBytes = 0,
        };
        List<string> Curves(string column)
        {
            var shown = new List<string>();
            foreach ((_, CurveOrder curves) in grouped.Read([column], 0, 1))
            {
                float[] values = curves.Batch.Values(column).ToArray();
                for (int c = 0; c < curves.Count; c++)
                {
                    IEnumerable<int> own = curves
                        .Indices[curves.Starts[c]..curves.Starts[c + 1]]
                        .ToArray()
                        .Select(i => (int)values[i]);
                    shown.Add(
                        $"{curves.Batch.Keys[curves.Rows[c]]} {curves.Batch.BandNames[curves.Bands[c]]} "
                            + $"{string.Join(',', own)}"
                    );
                }
            }
            return [.. shown.Order(StringComparer.Ordinal)];
        }
        IEnumerable<object?> Expected(string column) =>
            DuckDb
                .Query(
                    $"select id || ' ' || band || ' ' || string_agg({column}, ',' order by mjd, flux) from ({Rows}) "
                        + "where not flag group by id, band order by 1"
                )
                .Select(row => row[0]);

        Assert.That(Curves(Flux), Is.EqualTo(Expected("flux")));
        Assert.That(Curves("other"), Is.EqualTo(Expected("other")), "a column that is spilled later");
        Assert.That(grouped.BytesOnDisk, Is.GreaterThan(36_000 * 28 / 2), "most of 28 bytes a measurement");
        if (OperatingSystem.IsLinux())
        {
            Assert.That(
                Directory.GetFiles("/proc/self/fd").Select(fd => new FileInfo(fd).LinkTarget),
                Has.Some.EndsWith(".tmp (deleted)")
            );
        }
    }

    [Test]
    public void AnObjectWithoutAUsableMeasurementCanKeepAnEmptyRow([Values] bool isNested)
    {
        const string Flat =
            "from (values (1, 'r', 5, 1), (2, 'r', 5, 0), (3, 'g', 6, 1), (null, 'r', 5, 1)) "
            + "t(id, band, flux, err)";
        string path = Table(
            "t.parquet",
            isNested
                ? $"select id, list({{band: band, flux: flux, err: err}}) lc from ({Flat}) group by id order by id"
                : Flat
        );

        Assert.That(
            Show(path, new() { KeepsEmptyObjects = true }, Flux),
            Is.EqualTo(new[] { "1 r [5]", "2 g []", "3 g [6]" })
        );
        Assert.That(Show(path, null), Is.EqualTo(new[] { "1 r", "3 g" }));
    }

    [Test]
    public void CancellingStopsTheGroupingAtOnceAndGivesTheScratchBack([Values] bool whileGrouping)
    {
        using var stop = new CancellationTokenSource();
        int batches = 0;
        void Count(BoundBatch batch)
        {
            if (++batches == 3 && whileGrouping)
                stop.Cancel();
        }
        string path = Table("flat.parquet", Rows, "(row_group_size 4096)");
        using var grouped = new GroupedMeasurements(new CatalogScan(Catalog.Open(path)))
        {
            PartRows = 2000,
            MemoryBytes = 0,
            OnFirstPass = Count,
        };
        int Curves() => grouped.Read([Flux], 0, 1).Sum(part => part.Curves.Count);

        using (new ReadingScope(null, stop.Token))
        {
            if (whileGrouping)
            {
                Assert.That(Curves, Throws.InstanceOf<OperationCanceledException>());
                Assert.That(batches, Is.EqualTo(3));
            }
            else
            {
                Curves();
                Assert.That(grouped.BytesOnDisk, Is.Positive);
                stop.Cancel();
            }
        }

        Assert.That(grouped.BytesOnDisk, Is.Zero);
        Assert.That(Curves(), Is.EqualTo(27), "the view can still be read");
    }

    [Test]
    public void ObjectsWithoutAUsableMeasurementAreCounted() =>
        Assert.That(
            Curve.Inspect(Text("flat.csv", "id,band,flux,err\n1,r,5,1\n2,r,5,0\n3,,5,1\n,r,5,1\n")).Objects,
            Is.EqualTo(3)
        );

    [Test]
    public void TheIndexOfIdsStaysWithinAnArray([Values(20, 28, 29)] int bits)
    {
        int slots = LongIndex.SlotsFor(1 << bits);

        Assert.That(int.IsPow2(slots));
        Assert.That(slots, Is.GreaterThan(Math.Min(2L << bits, LongIndex.MaxCount)));
    }

    [Test]
    public void ATableIsGroupedOnceForAllCursors()
    {
        string path = Table("flat.parquet", Rows);
        var view = LightCurveView.Of(Catalog.Open(path));
        int first = Curve.Read(view, Flux, FluxErr).Count;
        File.Delete(path);

        Assert.That(Curve.Read(view, FluxErr), Has.Count.EqualTo(first));
    }

    [Test]
    public void ATableThatChangesBetweenPassesIsRefused()
    {
        var view = LightCurveView.Of(Catalog.Open(Table("flat.parquet", Rows)));
        Curve.Read(view, Flux);
        Table("flat.parquet", $"from ({Rows}) limit 100");

        Assert.That(() => Curve.Read(view, "other"), Refuses("flat.parquet", "changed"));
    }
}
