using UncleVal.Catalogs.Tests.LightCurves.Measurements;
using UncleVal.LightCurves.Measurements;
using UncleVal.Sky;
using static UncleVal.LightCurveColumns;

namespace UncleVal.Catalogs.Tests.LightCurves.Joins;

public class JoinTests : CatalogFixture
{
    private const string Sources =
        "objectId,band,visit,detector,psfFlux,psfFluxErr\n"
        + "1,r,10,0,1,1\n1,r,11,1,1,1\n1,r,12,1,1,1\n1,r,13,,1,1\n1,r,14,7,1,1\n";

    [TestCase("visitId,detectorId")]
    [TestCase("visit,detector")]
    [TestCase("VISITID,DETECTOR")]
    public void VisitsJoinOnBothKeysWhateverIsRepeatedOrMissing(string keys)
    {
        var options = new CatalogOptions
        {
            Visits = Text(
                "visits.csv",
                keys + ",seeing,psfSigma\n10,1,9,9\n10,0,0.5,2\n10,0,9,9\n11,1,nan,3\n,1,9,9\n13,,9,9\n14,0,9,9\n"
            ),
        };
        string path = Text("sources.csv", Sources);

        Assert.That(
            Show(path, options, Seeing, "psfSigma"),
            Is.EqualTo(new[] { "1 r [0.5 NaN NaN NaN NaN] [2 3 NaN NaN NaN]" })
        );
        Assert.That(Curve.Inspect(path, options).MeasurementsInVisitTable, Is.EqualTo(2));
    }

    [Test]
    public void MeasurementsWithoutADetectorGetTheVisitsMean()
    {
        var options = new CatalogOptions
        {
            Visits = Text("visits.csv", "visitId,detector,seeing\n10,0,1\n10,1,2\n10,2,nan\n"),
        };

        Assert.That(
            Show(Text("sources.csv", "id,band,visit,flux,err\n1,r,10,1,1\n1,r,11,1,1\n"), options, Seeing),
            Is.EqualTo(new[] { "1 r [1.5 NaN]" })
        );
    }

    [Test]
    public void Dp02JoinsOnCcdVisitIdAndTakesTheDetectorFromThere()
    {
        var options = new CatalogOptions
        {
            Visits = Text("visits.csv", "ccdVisitId,visitId,detector,skyBg\n5094,5,94,800\n5095,5,95,900\n"),
        };
        string path = Text(
            "sources.csv",
            "objectId,band,ccdVisitId,psfFlux,psfFluxErr\n1,r,5095,1,1\n1,r,5094,1,1\n1,r,6000,1,1\n"
        );

        Assert.That(
            Show(path, options, SkyBg, Detector, DetectorRho),
            Is.EqualTo(new[] { "1 r [800 900 NaN] [94 95 -1] [0 42.25 NaN]" })
        );
    }

    [Test]
    public void AVisitTableWithoutItsKeyIsRefused() =>
        Assert.That(
            () => Catalog.Open(Text("sources.csv", Sources), new() { Visits = Text("visits.csv", "a,seeing\n1,1\n") }),
            Refuses("visits.csv", "visitId")
        );

    [TestCase(null, 8, 1, -1)]
    [TestCase(null, 9, -42.25, -296.25)]
    [TestCase("lsstcam", 0, -169.25, -296.25)]
    [TestCase("LSSTCam", 188, 169.25, 296.25)]
    [TestCase("lsstcam", 95, 42.25, 0)]
    [TestCase("python.csv", 200, 30, -40)]
    [TestCase("comcam", 9, double.NaN, double.NaN)]
    [TestCase("centres.csv", 200, 30, -40)]
    public void DetectorsHaveTheirPlaceInTheFocalPlane(string? centres, int detector, double x, double y)
    {
        var options = new CatalogOptions
        {
            DetectorCenters = centres switch
            {
                "centres.csv" => Text(centres, "detector,x,y\n200,30,-40\n"),
                "python.csv" => Text(
                    centres,
                    "detector_id,field_angle_x,field_angle_y,focal_plane_x,focal_plane_y\n200,0.1,0.2,30,-40\n"
                ),
                _ => centres,
            },
        };
        string path = Text("sources.csv", $"id,band,detector,psfFlux,psfFluxErr\n1,r,{detector},1,1\n");

        Curve curve = Curve.Load(path, options, DetectorRho, DetectorCosPhi, DetectorSinPhi).Single();

        Assert.That(
            new[] { curve[DetectorCosPhi][0], curve[DetectorSinPhi][0] }.Select(unit => unit * curve[DetectorRho][0]),
            Is.EqualTo(new[] { x, y }).Within(1e-4)
        );
    }

    [Test]
    public void ObjectsJoinByIdFromAHatsCatalog()
    {
        string path = Table(
            "sources.csv",
            "select unnest([1, 1, 2, 3]) as objectId, unnest(['g', 'r', 'r', 'r']) band, 1 psfFlux, 1 psfFluxErr"
        );
        string Object(int id, string extendedness) =>
            $"select {id} as objectId, 22 g_psfMag, 20 + {id} r_psfMag, 0 g_extendedness, {extendedness} "
            + "r_extendedness, 0.5 ebv";
        var options = new CatalogOptions
        {
            Objects = Hats("objects", "", (0, 0, Object(2, "null::float")), (0, 1, Object(1, "1"))),
        };

        Assert.That(
            Show(path, options, Magnitude, Extendedness, ColorGR, "ebv"),
            Is.EqualTo(
                new[]
                {
                    "1 g [22] [0] [1] [0.5]",
                    "1 r [21] [1] [1] [0.5]",
                    "2 r [22] [NaN] [0] [0.5]",
                    "3 r [NaN] [NaN] [NaN] [NaN]",
                }
            )
        );
        Assert.That(Curve.Inspect(path, options).LightCurvesInObjectTable, Is.EqualTo(3));
        options.RequireObjectProperties = true;
        Assert.That(Show(path, options), Is.EqualTo(new[] { "1 g", "1 r" }));
        Assert.That(
            () => Catalog.Open(path, new() { RequireObjectProperties = true }),
            Refuses("sources.csv", "CatalogOptions.Objects")
        );
        Assert.That(
            () => Catalog.Open(path, new() { Objects = Text("other.csv", "a,b\n1,2\n") }),
            Refuses("other.csv", "objectId")
        );
    }

    [TestCase("name,ra,dec\nRR Lyr,359.9999,0\nfar,0.001,1\n")]
    [TestCase("objectId,period\n1,0.5\n9,0.5\n")]
    public void KnownVariablesAreMarkedByPositionOrElseById(string list)
    {
        string path = Table(
            "sources.parquet",
            "select i as objectId, 0 ra, i - 1 \"dec\", 'r' band, [1] flux, [1] err from range(1, 3) t(i)"
        );

        Assert.That(
            Show(path, new() { KnownVariables = Text("variables.csv", list) }, IsKnownVariable),
            Is.EqualTo(new[] { "1 r [1]", "2 r [0]" })
        );
    }

    [Test]
    public void AListWithNothingInTheRegionMarksNothing()
    {
        string path = Table("sources.parquet", "select 1 id, 10 ra, 10 \"dec\", 'r' band, [1] flux, [1] err");
        string variables = Hats("variables", "", "ra, dec", [At(3, new Star(1, 200, -40))]);

        Assert.That(
            Show(path, new() { KnownVariables = variables, Region = SkyRegion.Cone(10, 10, 60) }, IsKnownVariable),
            Is.EqualTo(new[] { "1 r [0]" })
        );
    }

    [Test]
    public void CrossmatchEqualsBruteForce(
        [Values(0.0, 89.0)] double dec,
        [Values("collection", "collection/objects", "objects.parquet")] string objects
    )
    {
        const double Arcsec = 200;
        var random = new Random(5);
        Star[] Scatter(int count) =>
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(id => new Star(
                        id,
                        dec > 0 ? 360 * random.NextDouble() : (359 + (2 * random.NextDouble())) % 360,
                        dec - 1 + (2 * random.NextDouble())
                    )),
            ];
        Star[] left = Scatter(800);
        Star[] right = Scatter(1500);

        // Partitions of two orders, and a hole where one is absent.
        var rows = right.Select(star => At(At(5, star).Pixel % 2 == 0 ? 5 : 6, star)).ToList();
        (int Order, long Pixel) hole = (rows[0].Order, rows[0].Pixel);
        rows.RemoveAll(row => (row.Order, row.Pixel) == hole);
        var rims = rows.Select(row => (row.Order, row.Pixel))
            .Distinct()
            .SelectMany(pixel =>
                rows.Where(row =>
                        (row.Order, row.Pixel) != pixel
                        && SkyRegion.Cone(row.Star.Ra, row.Star.Dec, Arcsec).MayOverlap(pixel.Order, pixel.Pixel)
                    )
                    .Select(row => (pixel.Order, pixel.Pixel, row.Star))
            );
        const string Properties = "id as objectId, ra, dec, id r_psfMag, 1 r_extendedness";
        Hats("collection/objects", "", Properties, rows);
        Hats("collection/rims", $"dataproduct_type=margin\nhats_margin_threshold={Arcsec}", Properties, rims);
        Text("collection/collection.properties", "hats_primary_table_url=objects\ndefault_margin=rims\n");
        Table("objects.parquet", $"from {DuckDb.Quote(Folder["collection/objects/dataset/*/*/*.parquet"])}");
        string path = Hats(
            "dia",
            "",
            "id diaObjectId, ra, dec, 'r' band, [1] psfFlux, [1] psfFluxErr",
            left.Select(star => At(4, star))
        );

        List<Curve> curves = Curve.Load(
            path,
            new() { Objects = Folder[objects], MatchRadiusArcsec = Arcsec },
            Magnitude
        );

        Star? Nearest(Star star) =>
            rows.Select(row => row.Star)
                .Where(other => other.ArcsecFrom(star.Ra, star.Dec) <= Arcsec)
                .MinBy(other => other.ArcsecFrom(star.Ra, star.Dec));
        var expected = left.ToDictionary(star => $"{star.Id}", Nearest);
        Assert.That(
            curves.Select(curve => curve[Magnitude][0]),
            Is.EqualTo(curves.Select(curve => expected[curve.Id]?.Id ?? double.NaN))
        );
        Assert.That(
            left.Count(star => expected[$"{star.Id}"] is { } match && At(5, match).Pixel != At(5, star).Pixel),
            Is.GreaterThan(3),
            "matches across an edge"
        );
    }

    [Test]
    public void AMarginSparesTheNeighbouringPartitions()
    {
        // RA 90 divides two base pixels near the pole; the star and its match are on the same side.
        Star near = new(1, 89.9995, 60);
        Star across = new(2, 90.5, 60);
        Hats("collection/objects", "", "id as objectId, ra, dec, 1 r_extendedness", [At(0, near), At(0, across)]);
        Hats(
            "collection/rims",
            "dataproduct_type=margin\nhats_margin_threshold=5",
            "id as objectId, ra, dec",
            [(0, At(0, across).Pixel, near)]
        );
        Text("collection/collection.properties", "hats_primary_table_url=objects\ndefault_margin=rims\n");
        Text(
            $"collection/objects/dataset/Norder=0/Dir=0/Npix={Healpix.PixelOf(0, across.Ra, across.Dec)}.parquet",
            "not to be opened"
        );
        string path = Table(
            "dia.parquet",
            "select 5 diaObjectId, 89.9999 ra, 60 \"dec\", 'r' band, [1] psfFlux, [1] psfFluxErr"
        );

        Assert.That(
            Show(path, new() { Objects = Folder["collection"] }, Extendedness),
            Is.EqualTo(new[] { "5 r [1]" })
        );
        Assert.That(
            () => Show(path, new() { Objects = Folder["collection/objects"] }, Extendedness),
            Refuses("Npix=1.parquet")
        );
    }
}
