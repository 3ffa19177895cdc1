using UncleVal.Catalogs.Tests.LightCurves.Measurements;
using UncleVal.LightCurves.Measurements;
using static UncleVal.LightCurveColumns;

namespace UncleVal.Catalogs.Tests.Layouts;

public class LayoutTests : CatalogFixture
{
    private const string Rows = """
        select i % 7 as objectId, ['g', 'r'][1 + i % 2] band, i visit, i % 9 detector, i * 10 psfFlux, 1 psfFluxErr,
            i % 3 tract, i % 4 patch
        from range(100) t(i) order by hash(i)
        """;

    private const string OneObject =
        "select 1 as objectId, {band: ['r'], psfFlux: [5], psfFluxErr: [1], visit: [3], detector: [0]} lc";

    [Test]
    public void FoldersGlobsAndHivePartitionsEqualOneFile()
    {
        string[] expected = Show(Table("one.parquet", Rows), null, Flux, Visit, "tract");
        Table("hive", Rows, "(format parquet, partition_by (band, tract))");
        Table("mixed/a.csv", $"from ({Rows}) where visit < 50");
        Table("mixed/deeper/b.parquet", $"from ({Rows}) where visit >= 50");
        Table("mixed/ccd_visit.parquet", "select 1 visitId");
        Text("mixed/_SUCCESS", "");
        Text("mixed/.a.csv", "a lock file");
        Text("mixed/README.md", "notes");

        Assert.That(expected, Has.Length.EqualTo(14));
        foreach (
            string path in new[]
            {
                "hive",
                "hive/",
                "hive/band=*/*/*.parquet",
                "hive/**/data_?.parquet",
                "mixed",
                "mixed/*",
            }
        )
        {
            Assert.That(Show(Folder[path], null, Flux, Visit, "tract"), Is.EqualTo(expected), path);
        }

        Assert.That(
            Show(Folder["hive/band=r"], null, Flux, Visit, "tract"),
            Is.EqualTo(expected.Where(curve => curve.Contains(" r ", StringComparison.Ordinal)))
        );
    }

    [Test]
    public void AMeasurementInOverlappingTractsCountsOnce()
    {
        Table(
            "object_forced_source/4848/1/object_forced_source_4848_1.parq",
            $"from ({Rows}) where visit < 60",
            "(format parquet)"
        );
        Table(
            "object_forced_source/4849/9/object_forced_source_4849_9.parq",
            $"select * replace (4849 as tract) from ({Rows}) where visit >= 40",
            "(format parquet)"
        );

        CatalogSummary summary = Curve.Inspect(Folder["object_forced_source"]);

        Assert.That(
            Show(Folder["object_forced_source"], null, Flux),
            Is.EqualTo(Show(Table("one.parquet", Rows), null, Flux))
        );
        Assert.That(
            (summary.Measurements, summary.UsableMeasurements, summary.Cuts.Single().Name, summary.Cuts[0].Removed),
            Is.EqualTo((120, 100, "repeated measurement", 20))
        );
    }

    [TestCase(
        "objectId",
        "7 r [5] [0.75] [21.5] [1] [10.25]",
        "r_psfMag,r_extendedness,coord_ra,coord_dec\n7,21.5,1,10.25,-5"
    )]
    [TestCase("diaObjectId", "7 r [5] [0.75] [26.4] [0] [10.25]", "r_scienceFluxMean,ra,dec\n7,100,10.25,-5")]
    public void ADownloadNeedsNoOptions(string id, string expected, string objects)
    {
        Table(
            "field/forced_source.parquet",
            $"select 7 as {id}, 'r' band, 3 visit, 2 detector, 5 psfFlux, 1 psfFluxErr"
        );
        Table("field/object.parquet", $"from {DuckDb.Quote(Text("objects.csv", $"{id},{objects}"))}");
        Table("field/ccd_visit.parquet", "select 3 visitId, 2 detector, 0.75 seeing");

        Curve curve = Curve.Load(Folder["field"], null, Flux, Seeing, Magnitude, Extendedness, Ra).Single();
        curve[Magnitude][0] = Math.Round(curve[Magnitude][0], 4);

        Assert.That(curve.ToString(), Is.EqualTo(expected));
        Assert.That(Curve.Inspect(Folder["field"], new() { Region = SkyRegion.Cone(10.25, 5, 60) }).Objects, Is.Zero);
    }

    [TestCase("public_parquet/ccd_visit.parquet")]
    [TestCase("public-files/visit_detector.parquet")]
    public void ACollectionIsItsPrimaryTableWithTheVisitsBesideIt(string visits)
    {
        Hats("release/objects/lc", "", (0, 1, OneObject));
        Hats("release/objects/lc_margin", "dataproduct_type=margin", (0, 2, OneObject));
        Table("release/objects/lc/dataset/data_thumbnail.parquet", OneObject);
        Text(
            "release/objects/collection.properties",
            "! moved\nhats_primary_table_url = s3\\://bucket/objects/lc\ndefault_margin=lc_margin\n"
        );
        Table("release/" + visits, "select 3 visitId, 0 detectorId, 30 expTime");
        File.Delete(Folder["release/objects/lc/partition_info.csv"]);

        foreach (
            string path in new[]
            {
                "release",
                "release/objects",
                "release/objects/lc",
                "release/objects/collection.properties",
            }
        )
        {
            Assert.That(Show(Folder[path], null, ExpTime), Is.EqualTo(new[] { "1 r [30]" }), path);
        }
    }

    [Test]
    public void APathThatNamesNoSingleCatalogIsRefused()
    {
        Hats("two/a", "", (0, 1, OneObject));
        Hats("two/b", "", (0, 1, OneObject));
        Text("empty/notes.md", "");

        Assert.That(() => Catalog.Open(Folder["two"]), Refuses("several catalogs: a, b"));
        Assert.That(() => Catalog.Open(Folder["empty"]), Refuses(Folder["empty"], "no table"));
        Assert.That(() => Catalog.Open(Folder["absent.parquet"]), Refuses(Folder["absent.parquet"], "does not exist"));
        Assert.That(() => Catalog.Open(Folder["empty/*.csv"]), Refuses("No table matches"));
    }

    [TestCase(0.0, 0.0)]
    [TestCase(123.0, 89.0)]
    [TestCase(359.0, -88.5)]
    public void ARegionIsExactAndOpensNoOtherPartition(double ra, double dec)
    {
        const double Arcsec = 15 * 3600;
        var random = new Random(3);
        Star[] stars =
        [
            .. Enumerable
                .Range(0, 5000)
                .Select(id => new Star(
                    id,
                    360 * random.NextDouble(),
                    double.RadiansToDegrees(Math.Asin((2 * random.NextDouble()) - 1))
                )),
        ];
        string path = Hats(
            "sky",
            "hats_col_ra=alpha\nhats_col_dec=delta",
            "id, ra alpha, dec delta, 0 ra, 0 \"dec\", 'r' band, [1] flux, [1] flux_err",
            stars.Select(star => At(1, star))
        );
        var far = stars
            .GroupBy(star => At(1, star).Pixel)
            .Where(pixel => pixel.All(star => star.ArcsecFrom(ra, dec) > 2 * Arcsec))
            .ToList();
        foreach (long pixel in far.Select(group => group.Key))
            Text($"sky/dataset/Norder=1/Dir=0/Npix={pixel}.parquet", "not to be opened");

        List<Curve> curves = Curve.Load(path, new() { Region = SkyRegion.Cone(ra, dec, Arcsec) });

        Assert.That(far, Has.Count.GreaterThan(30));
        Assert.That(
            curves.Select(curve => curve.Id),
            Is.Not.Empty.And.EquivalentTo(
                stars.Where(star => star.ArcsecFrom(ra, dec) <= Arcsec).Select(star => $"{star.Id}")
            )
        );
    }

    [Test]
    public void AFlatTableIsCutByBoxAndPolygon()
    {
        string path = Table(
            "flat.csv",
            "select i id, (i + 350.5) % 360 ra, 1 \"dec\", 'r' band, 1 flux, 1 flux_err from range(20) t(i)"
        );
        string[] inside = ["8 r", "9 r", "10 r"];

        Assert.That(Show(path, new() { Region = SkyRegion.Box(358, 1, 0, 2) }), Is.EqualTo(inside));
        Assert.That(
            Show(path, new() { Region = SkyRegion.Polygon((358, 0), (1, 0), (1, 2), (358, 2)) }),
            Is.EqualTo(inside)
        );
        Assert.That(
            () => Catalog.Open(Table("bare.csv", Rows), new() { Region = SkyRegion.Box(358, 1, 0, 2) }),
            Refuses("bare.csv", "ra and dec")
        );
    }
}
