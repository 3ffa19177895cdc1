using UncleVal.LightCurves;
using UncleVal.LightCurves.Measurements;
using static UncleVal.LightCurveColumns;

namespace UncleVal.Catalogs.Tests.LightCurves.Measurements;

public class RealCatalogTests
{
    private static string Objects => Needs.Data("dp1/object_collection");

    [TestCase("dp1/object_collection", 80, 2781, 1899, 204)]
    [TestCase("dp1/object_collection/object_lc", 80, 2781, 1899, 204)]
    [TestCase("dp1/dia_object_collection", 80, 9955, 9337, 415)]
    public void CountsAreExact(string path, int objects, int measurements, int usable, int curves)
    {
        CatalogSummary summary = Curve.Inspect(Needs.Data(path));
        List<Curve> loaded = Curve.Load(Needs.Data(path), null, Flux);

        Assert.That(
            (summary.Objects, summary.Measurements, summary.UsableMeasurements, summary.LightCurves),
            Is.EqualTo((objects, measurements, usable, curves))
        );
        Assert.That((loaded.Count, loaded.Sum(curve => curve[Flux].Length)), Is.EqualTo((curves, usable)));
        Assert.That(summary.Cuts.Sum(cut => cut.Removed), Is.EqualTo(measurements - usable));
        Assert.That(summary.VisitTable, Does.EndWith("ccd_visit.parquet"));
    }

    [Test]
    public void AMarginCatalogKeepsItsRepeatedRowsAndCountsThemOnce()
    {
        string margin = Objects + "/object_lc_5arcs";
        CatalogSummary summary = Curve.Inspect(margin);
        List<Curve> loaded = Curve.Load(margin, null);

        Assert.That((summary.Objects, summary.RepeatedRows, summary.Measurements), Is.EqualTo((479, 28, 22874)));
        Assert.That(
            loaded.DistinctBy(curve => (curve.Id, curve.Band)).Count(),
            Is.EqualTo(summary.LightCurves).And.LessThan(loaded.Count)
        );
    }

    [TestCase(ImageKind.Direct, "psfFlux")]
    [TestCase(ImageKind.Difference, "psfDiffFlux")]
    public void CurvesAndTheirJoinsEqualThoseOfDuckDb(ImageKind image, string flux)
    {
        string ByBand(string suffix) =>
            $"case band {string.Concat("ugrizy".Select(band => $"when '{band}' then {band}_{suffix} "))} end";
        string[] columns =
        [
            Flux,
            FluxErr,
            Mjd,
            Visit,
            Detector,
            Seeing,
            "zeroPoint",
            DetectorRho,
            "pixelFlags_edge",
            Magnitude,
            Extendedness,
            ColorGR,
            "ebv",
            Ra,
        ];
        string[] lists =
        [
            flux,
            flux + "Err",
            "midpointMjdTai",
            "visit",
            "detector",
            "seeing::float",
            "zeroPoint",
            "sqrt((detector % 3 - 1) ^ 2 + (1 - detector // 3) ^ 2)::float",
            "pixelFlags_edge",
        ];
        string[] nested =
        [
            "band",
            "psfFlux",
            "psfFluxErr",
            "psfDiffFlux",
            "psfDiffFluxErr",
            "midpointMjdTai",
            "visit",
            "detector",
            "psfFlux_flag",
            "psfDiffFlux_flag",
            "pixelFlags_edge",
            "pixelFlags_suspect",
            "pixelFlags_saturated",
            "pixelFlags_cr",
            "pixelFlags_bad",
        ];
        List<object?[]> rows = DuckDb.Query(
            $"""
            select objectId, band, {string.Join(
                ", ",
                lists.Select(value => $"list(coalesce(({value})::double, 'nan') order by midpointMjdTai, visit)")
            )},
                {string.Join(
                ", ",
                new[] { ByBand("psfMag"), ByBand("extendedness"), "g_psfMag - r_psfMag", "ebv", "coord_ra" }.Select(
                    value => $"[coalesce(any_value({value})::double, 'nan')]"
                )
            )}
            from (select objectId, ebv, coord_ra, columns('^._(psfMag|extendedness)$'),
                {string.Join(", ", nested.Select(name => $"unnest(objectForcedSource.{name}) as {name}"))}
                from {DuckDb.Quote(Objects + "/object_lc/dataset/*/*/*.parquet")})
            left join (select visitId, detectorId, seeing, zeroPoint from {DuckDb.Quote(
                Needs.Data("dp1/public_parquet/ccd_visit.parquet")
            )})
                on visit = visitId and detector = detectorId
            where isfinite({flux}) and isfinite({flux}Err) and {flux}Err > 0
                and not ({flux}_flag or psfFlux_flag or pixelFlags_suspect or pixelFlags_saturated
                    or pixelFlags_cr or pixelFlags_bad)
            group by all
            """
        );
        IEnumerable<string> expected = rows.Select(row =>
            new Curve(
                $"{row[0]}",
                (string)row[1]!,
                columns
                    .Index()
                    .ToDictionary(column => column.Item, column => ((List<double>)row[column.Index + 2]!).ToArray())
            ).ToString()
        );

        List<Curve> loaded = Curve.Load(Objects, new CatalogOptions { Image = image }, columns);

        Assert.That(
            loaded.Select(curve => curve.ToString()).Order(StringComparer.Ordinal),
            Is.EqualTo(expected.Order(StringComparer.Ordinal))
        );
        Assert.That(loaded.Sum(curve => curve[Seeing].Count(double.IsFinite)), Is.GreaterThan(100));
    }

    [Test]
    public void EveryFormGivesTheSameLightCurves([Values] ImageKind image)
    {
        var options = new CatalogOptions { Image = image, Visits = Needs.Data("dp1/public_parquet/ccd_visit.parquet") };
        string[] columns =
        [
            Flux,
            FluxErr,
            Mjd,
            Visit,
            Detector,
            SkyBg,
            DetectorCosPhi,
            image == ImageKind.Direct ? "psfDiffFlux" : ScienceFlux,
        ];

        // Some of the files' times differ in the last bit.
        static string Rounded(Curve curve) =>
            (
                curve with
                {
                    Columns = new(curve.Columns) { [Mjd] = [.. curve[Mjd].Select(time => Math.Round(time, 5))] },
                }
            ).ToString();
        IEnumerable<string> Curves(string path) =>
            Curve.Load(path, options, columns).Select(Rounded).Order(StringComparer.Ordinal);
        string[] expected = [.. Curves(Objects)];
        string[] forms = Directory.GetFiles(Needs.Data("forms"));

        Assert.That(forms, Has.Length.EqualTo(10));
        foreach (string form in forms)
        {
            CatalogSummary summary = Curve.Inspect(form);
            Assert.That(
                (summary.Objects, summary.Measurements, summary.UsableMeasurements, summary.LightCurves),
                Is.EqualTo((80, 2781, 1899, 204)),
                form
            );
            Assert.That(Curves(form), Is.EqualTo(expected), form);
        }
    }

    [Test]
    public void EveryColumnOfAWideCatalogCanBeRead()
    {
        var view = LightCurveView.Of(Catalog.Open(Objects));
        string[] names = [.. view.Schema.Skip(2).Select(column => column.Name)];

        Assert.That(Curve.Read(view, names), Has.Count.EqualTo(204));
        Assert.That(
            names,
            Is.Unique.And.SupersetOf(new[] { "coord_ra", "object.coord_ra", "r_psfFlux", "skyNoise" })
                .And.Length.GreaterThan(1300)
        );
    }

    [Test]
    public void TheDocumentedConeHoldsThirtyObjects() =>
        Assert.That(
            Curve.Inspect(Objects, new CatalogOptions { Region = SkyRegion.Cone(53.076, -28.110, 3600) }).Objects,
            Is.EqualTo(30)
        );

    [Test]
    public void DiaObjectsArePointsWithTheMagnitudeOfTheirMeanScienceFlux()
    {
        string path = Needs.Data("dp1/dia_object_collection");
        var expected = DuckDb
            .Query(
                $"""
                select diaObjectId::text, 31.4 - 2.5 * log10(r_scienceFluxMean::double)
                from {DuckDb.Quote(
                    path + "/dia_object_lc/dataset/*/*/*.parquet"
                )} where r_scienceFluxMean > 0 and isfinite(r_scienceFluxMean)
                """
            )
            .ToDictionary(row => (string)row[0]!, row => (double)row[1]!);

        List<Curve> curves = Curve.Load(
            path,
            new CatalogOptions { Bands = ["r"], RequireObjectProperties = true },
            Magnitude,
            Extendedness
        );

        Assert.That(
            curves.Select(curve => curve[Magnitude][0]),
            Is.Not.Empty.And.EqualTo(curves.Select(curve => expected[curve.Id])).Within(1e-5)
        );
        Assert.That(curves.Select(curve => curve[Extendedness][0]), Is.All.Zero);
    }

    [Test]
    public void TheRrLyraeLoadAsMagnitudes()
    {
        string path = Needs.Data("public/rr-lyrae/s82rrl_source.parquet");
        var options = new CatalogOptions
        {
            Columns =
            {
                [ColumnRole.Id] = "#id",
                [ColumnRole.Mag] = "flux",
                [ColumnRole.MagErr] = "error",
            },
        };
        CatalogSummary summary = Curve.Inspect(path, options);
        Curve curve = Curve.Load(path, options, Flux, FluxErr).Single(curve => curve is { Id: "1375324", Band: "u" });

        Assert.That((summary.Objects, summary.Measurements, summary.LightCurves), Is.EqualTo((483, 142245, 483 * 5)));
        Assert.That(31.4 - (2.5 * Math.Log10(curve[Flux][0])), Is.EqualTo(18.168).Within(1e-6));
        Assert.That(2.5 / Math.Log(10) * curve[FluxErr][0] / curve[Flux][0], Is.EqualTo(0.02).Within(1e-8));
    }

    [TestCase("small_sky", "ra", 131, 131)]
    [TestCase("small_sky_npix_alt_suffix", "ra", 131, 131)]
    [TestCase("small_sky_npix_as_dir", "ra", 131, 131)]
    [TestCase("small_sky_order1_default_columns", "ra", 131, 131)]
    [TestCase("small_sky_source", "mag", 131, 17161)]
    [TestCase("small_sky_order1_nested_sources", "mag", 131, 17161)]
    public void EveryPublicHatsLayoutIsRead(string name, string column, int objects, int measurements)
    {
        string path = Needs.Data("public/hats/" + name);
        CatalogSummary summary = Curve.Inspect(
            path,
            new CatalogOptions { Columns = { [ColumnRole.Flux] = column, [ColumnRole.FluxErr] = column } }
        );

        Assert.That((summary.Objects, summary.Measurements), Is.EqualTo((objects, measurements)));
        Assert.That(
            () => Catalog.Open(path),
            Throws.TypeOf<UncleValException>().With.Message.Contains("CatalogOptions.Columns")
        );
    }
}
