using UncleVal.Catalogs.Tests.LightCurves.Measurements;
using UncleVal.LightCurves.Measurements;
using static UncleVal.LightCurveColumns;

namespace UncleVal.Catalogs.Tests.Conventions.Surveys;

public class AlertTests : CatalogFixture
{
    /// <summary>Alert n has its own measurement at time n, and the two before it as its history.</summary>
    private const string RubinAlerts = """
        select {diaObjectId: 7, band: 'r', midpointMjdTai: n, psfFlux: n, psfFluxErr: 1,
                scienceFlux: 100 + n, scienceFluxErr: 2} diaSource,
            [{band: 'r', midpointMjdTai: t, psfFlux: t, psfFluxErr: 1, scienceFlux: 100 + t, scienceFluxErr: 2}
                for t in range(greatest(1, n - 2), n)] prvDiaSources
        from (values (1), (3), (4), (7)) alerts(n)
        """;

    [Test]
    public void OverlappingHistoriesAndTheAlertsOwnMeasurementsAreUnited()
    {
        string path = Table("alerts.parquet", RubinAlerts);

        CatalogSummary summary = Curve.Inspect(path);

        Assert.That(Show(path, null, Flux), Is.EqualTo(new[] { "7 r [101 102 103 104 105 106 107]" }));
        Assert.That(
            Show(path, new() { Image = ImageKind.Difference }, Flux),
            Is.EqualTo(new[] { "7 r [1 2 3 4 5 6 7]" })
        );
        Assert.That((summary.Objects, summary.RepeatedRows, summary.LightCurves), Is.EqualTo((1, 3, 1)));
        Assert.That((summary.Measurements, summary.UsableMeasurements), Is.EqualTo((10, 7)));
    }

    [Test]
    public void ZtfAlertsInSeveralFilesAreUnitedThoughTheirHistoriesAreRounded()
    {
        string Alert(int time, string history) =>
            $$"""
                select 'ZTF1' objectId,
                    {jd: {{time}}, fid: 1, magpsf: 18.90001::double, sigmapsf: 0.1::double, isdiffpos: 'f'} candidate,
                    [{jd: t, fid: 1, magpsf: if(t > 1, 18.9::double, null), sigmapsf: 0.1::double, isdiffpos: 'f'}
                        for t in {{history}}] prv_candidates
                """;
        Table("night/1.parquet", Alert(2, "[1]"));
        Table("night/2.parquet", Alert(3, "[1, 2]"));

        Curve curve = Curve.Load(Folder["night"], null, Mjd, Flux).Single();

        Assert.That(curve[Mjd], Is.EqualTo(new[] { 2, 3 }));
        Assert.That(curve[Flux], Is.All.EqualTo(-1e5).Within(0.01).Percent);
    }

    [Test]
    public void AFolderOfJsonAlertsIsReadWholeThoughTheFirstHasNoHistory()
    {
        static string Source(int id, int n) =>
            $$"""
                {"diaObjectId": {{id}}, "visit": {{n}}, "detector": 3, "band": "r", "midpointMjdTai": {{n}}.5,
                    "psfFlux": {{n}}, "psfFluxErr": 1, "snr": NaN}
                """;
        Text("night/1.json", $$"""{"diaSource": {{Source(7, 2)}}, "prvDiaSources": null, "prvDiaForcedSources": []}""");
        Text("night/2.json", $$"""{"diaSource": {{Source(0, 9)}}, "prvDiaSources": null}""");
        Text(
            "night/3.json",
            $$"""
            {"diaSource": {{Source(7, 3)}}, "prvDiaSources": [{{Source(7, 2)}}], "prvDiaForcedSources": null}
            {"diaSource": {{Source(7, 5)}}, "prvDiaSources": null, "prvDiaForcedSources": [{{Source(7, 1)}}, {{Source(
                7,
                3
            )}}]}
            """
        );

        Assert.That(Show(Folder["night"], null, Flux), Is.EqualTo(new[] { "7 r [1 2 3 5]" }));
    }

    /// <summary>fastavro wrote the file, with deflate: an alert with both histories, and a cutout.</summary>
    [Test]
    public void AnAvroAlertOfZtfIsReadWithItsForcedPhotometry()
    {
        string path = Path.Join(Repository.Root, "tests/UncleVal.Catalogs.Tests/Conventions/Surveys/ztf-alert.avro");

        Curve curve = Curve.Load(path, null, Mjd, Flux).Single();
        File.WriteAllBytes(Folder["cut.avro"], File.ReadAllBytes(path)[..^30]);

        Assert.That((curve.Id, curve.Band), Is.EqualTo(("ZTF1", "g")));
        Assert.That(curve[Mjd], Is.EqualTo(new[] { 60000.5, 60001.5, 60002.5 }));
        Assert.That(curve[Flux], Is.EqualTo(new[] { -500, 2000, 1e5 }).Within(0.01).Percent);
        Assert.That(() => Catalog.Open(Folder["cut.avro"]), Refuses("cut.avro", "Avro"));
    }

    [TestCase("[{\"a\": 1}, {\"a\": 2")]
    [TestCase("[{\"a\": 1}")]
    [TestCase("[{\"a\": 1}, 5]")]
    public void DamagedJsonIsCalledSo(string text) =>
        Assert.That(() => Catalog.Open(Text("reply", text)), Refuses("reply", "as JSON"));

    [Test]
    public void AnAlertMayHaveItsIdInTheRecordOfItsObjectAlone()
    {
        string alerts = RubinAlerts.Replace(
            "{diaObjectId: 7, band",
            "{diaObjectId: 7, ra: 1} diaObject, {band",
            StringComparison.Ordinal
        );

        Assert.That(Show(Table("alerts.parquet", alerts), null), Is.EqualTo(new[] { "7 r" }));
    }

    [Test]
    public void AnyNestedTableThatRepeatsAnObjectKeepsTheUnionOfItsEpochs()
    {
        string path = Table(
            "repeats.parquet",
            "select id, [{band: 'r', mjd: t, flux: t, err: 1} for t in times] lc "
                + "from (values (1, [1, 2]), (2, [1]), (1, [2, 3])) rows(id, times)"
        );

        Assert.That(Show(path, null, Flux), Is.EqualTo(new[] { "1 r [1 2 3]", "2 r [1]" }));
    }

    [TestCase("5000", ImageKind.Difference)]
    [TestCase("null::double", ImageKind.Difference)]
    [TestCase("5000 + i", ImageKind.Direct)]
    public void ADirectFluxThatIsAPlaceholderIsNotRead(string direct, ImageKind image)
    {
        string path = Table(
            "elasticc.parquet",
            $"select 1 diaObjectId, 'r' filterName, i midPointTai, i psFlux, 1 psFluxErr, {direct} totFlux, 1 "
                + "totFluxErr from range(5) t(i)"
        );

        Assert.That(Catalog.Open(path).Image, Is.EqualTo(image));
        Assert.That(
            Curve.Inspect(path).Notes.Any(note => note.Contains("placeholder", StringComparison.Ordinal)),
            Is.EqualTo(image == ImageKind.Difference)
        );
    }

    [Test]
    public void TheColumnsBesideACrossmatchedNestAreFound()
    {
        string path = Table(
            "matched.parquet",
            "select 9 id_gaia, 1 ra_gaia, 7 objectId_dp1, 10 coord_ra_dp1, 20 coord_dec_dp1, "
                + "{band: ['r'], psfFlux: [5], psfFluxErr: [1]} objectForcedSource_dp1"
        );

        Assert.That(Show(path, null, Ra, Flux), Is.EqualTo(new[] { "7 r [10] [5]" }));
    }
}
