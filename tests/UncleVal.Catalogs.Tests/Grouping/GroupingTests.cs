using UncleVal.Catalogs.Tests.Loading;
using UncleVal.Grouping;
using UncleVal.LightCurves;
using UncleVal.Loading;
using static UncleVal.LightCurveColumns;

namespace UncleVal.Catalogs.Tests.Grouping;

public class GroupingTests : CatalogFixture
{
    private const string Rows = """
        select (hash(i) % 900)::bigint * 1000003 id, ['g', 'r', 'i'][1 + i % 3] band, (hash(i + 1) % 100000000) / 1000 mjd,
                i flux, 1 flux_err, i % 11 = 0 flag, -i other
        from range(40000) t(i)
        """;

    [Test]
    public void SpillingToDiskGivesTheGroupsOfDuckDbAndLeavesNoFile()
    {
        string path = Table("flat.parquet", Rows, "(row_group_size 4096)");
        using var grouped = new GroupedMeasurements(
            new CatalogScan(Catalog.Open(path)),
            sizes: new(RunRows: 3000, PartRows: 2000, MemoryBytes: 50_000)
        );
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
        Assert.That(
            grouped.BytesOnDisk,
            Is.GreaterThan(36_000 * 28 - 50_000),
            "all but the budget of 28 bytes a measurement"
        );
        if (OperatingSystem.IsLinux())
        {
            Assert.That(
                Directory.GetFiles("/proc/self/fd").Select(fd => new FileInfo(fd).LinkTarget),
                Has.Some.EndsWith(".tmp (deleted)")
            );
        }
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
