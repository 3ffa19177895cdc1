using ParquetSharp;
using UncleVal.LightCurves.Measurements;
using static UncleVal.LightCurveColumns;

namespace UncleVal.Catalogs.Tests.LightCurves.Measurements;

/// <summary>What users of similar tools have reported.</summary>
public class ReportedCaseTests : CatalogFixture
{
    private const string OneObject = "select 1 as objectId, {band: ['r'], psfFlux: [5.0], psfFluxErr: [1.0]} lc";

    [TestCase("{band: b, psfFlux: f, psfFluxErr: e} lc")]
    [TestCase("if(f is null, null, {band: b, psfFlux: f, psfFluxErr: e}) lc")]
    [TestCase("list_transform(f, (x, i) -> {band: b[i], psfFlux: x, psfFluxErr: e[i]}) lc")]
    [TestCase("b band, f psfFlux, e psfFluxErr")]
    public void NullAndEmptyCurvesAndNullBandsAreCountedAndSkipped(string columns)
    {
        string path = Table(
            "nested.parquet",
            $"""
            select objectId, {columns} from (values (1, null, null, null), (2, [], [], []),
                (3, ['r', null, 'g', 'r', 'r'], [1, 2, -3, null, 5], [1, 1, 1, 1, 0]),
                (4, ['i'], [7], null), (null, ['r'], [1], [1])) t(objectId, b, f, e)
            """
        );

        CatalogSummary summary = Curve.Inspect(path);

        Assert.That(Show(path, null, Flux), Is.EqualTo(new[] { "3 g [-3]", "3 r [1]" }));
        Assert.That((summary.Objects, summary.Measurements), Is.EqualTo((4, 7)));
        Assert.That(
            summary.Cuts.Select(cut => $"{cut.Name} {cut.Removed}"),
            Is.EqualTo(new[] { "no object id 1", "no band 1", "flux not finite 1", "error not finite and positive 2" })
        );
        Assert.That(summary.MissingFlags, Has.Count.EqualTo(5).And.Contain("psfFlux_flag"));
    }

    [Test]
    public void ASubColumnThatIsAllNullIsMissingValuesAndANullFlagIsSet()
    {
        string path = Table(
            "nulls.parquet",
            """
            select 1 as objectId, 'nan'::float r_psfMag,
                {band: ['r', 'r', 'r'], psfFlux: [1, 2, 3], psfFluxErr: [1, 1, 1], visit: [9, 8, 7],
                midpointMjdTai: [null, null, null], seeing: null::float[], psfFlux_flag: [false, null, false]} lc
            """
        );

        Assert.That(Show(path, null, Flux, Seeing, Magnitude), Is.EqualTo(new[] { "1 r [3 1] [NaN NaN] [NaN]" }));
    }

    [Test]
    public void ListsOfUnequalLengthAreRefused() =>
        Assert.That(
            () => Curve.Load(Table("ragged.parquet", "select 1 id, 'r' band, [1, 2] flux, [1, 2, 3] flux_err"), null),
            Refuses("ragged.parquet", "flux_err", "equally long")
        );

    [Test]
    public void ANameAtBothLevelsMeansTheNestedColumn()
    {
        string path = Table(
            "twice.parquet",
            """
            select 1 as objectId, 'y' band, 99 psfFlux, 9 psfFluxErr, 4 tract,
                {band: ['r'], psfFlux: [5], psfFluxErr: [1], tract: [6]} lc
            """
        );

        Assert.That(Show(path, null, Flux, "tract", "object.tract"), Is.EqualTo(new[] { "1 r [5] [6] [4]" }));
    }

    [Test]
    public void PartitionsMayDifferInTypeAndOrderOrBeEmpty()
    {
        string path = Hats(
            "catalog",
            "hats_cols_default=objectId absent",
            (0, 0, "select null as objectId, null lc where false"),
            (
                0,
                1,
                "select 1::bigint as objectId, {band: ['r'], psfFlux: [5::bigint], psfFluxErr: [1::float], visit: "
                    + "[3::bigint], psfFlux_flag: [false]} lc"
            ),
            (
                0,
                2,
                "select {visit: [4::double], psfFluxErr: [0.5::double], psfFlux: [2.5::double], band: "
                    + "['g']} lc, 2::double as objectId"
            )
        );

        Assert.That(
            Show(path, null, Flux, FluxErr, Visit),
            Is.EqualTo(new[] { "1 r [5] [1] [3]", "2 g [2.5] [0.5] [4]" })
        );
        Assert.That(Curve.Inspect(path).MissingFlags, Does.Contain("psfFlux_flag"));
    }

    [Test]
    public void AFlagThatOnlyALaterFileHasIsAppliedThere()
    {
        const string Flagged =
            "select 2 as objectId, {band: ['r'], psfFlux: [5.0], psfFluxErr: [1.0], pixelFlags_cr: [true]} lc";
        CatalogSummary summary = Curve.Inspect(Hats("catalog", "", (0, 1, OneObject), (0, 2, Flagged)));

        Assert.That(
            (summary.UsableMeasurements, summary.Cuts.Single().Name, summary.Cuts[0].Removed),
            Is.EqualTo((1, "pixelFlags_cr", 1))
        );
    }

    [TestCase("none.csv")]
    [TestCase("none.parquet")]
    public void ATableWithoutRowsHasNoCurves(string name)
    {
        string path = Table(name, "select 1 id, 'r' band, 1 flux, 1 flux_err, 1 detector where false");

        Assert.That(
            (Curve.Inspect(path).Objects, Show(path, new() { DetectorCenters = "comcam" }, Flux, DetectorRho).Length),
            Is.EqualTo((0, 0))
        );
    }

    [Test]
    public void APartitionThatIsListedAndMissingIsNamed()
    {
        string path = Hats("catalog", "", (0, 1, OneObject), (7, 143535, OneObject));
        File.Delete(Folder["catalog/dataset/Norder=7/Dir=140000/Npix=143535.parquet"]);

        Assert.That(() => Catalog.Open(path), Refuses("Norder=7/Dir=140000/Npix=143535.parquet", "missing"));
    }

    [Test]
    public void APartitionWithoutTheErrorColumnIsNamed() =>
        Assert.That(
            () =>
                Curve.Inspect(
                    Hats(
                        "catalog",
                        "",
                        (0, 1, OneObject),
                        (0, 2, "select 2 as objectId, {band: ['r'], psfFlux: [5.0]} lc")
                    )
                ),
            Refuses("Npix=2.parquet", "lc.psfFluxErr")
        );

    [TestCase("ids.parquet", "bigint")]
    [TestCase("ids.parquet", "ubigint")]
    [TestCase("ids.parquet", "decimal(20)")]
    [TestCase("ids.parquet", "text")]
    [TestCase("ids.csv", "bigint")]
    public void EighteenDigitIdsAreExact(string name, string type)
    {
        string path = Table(
            name,
            $"select (611255278225277001 + i)::{type} as objectId, 'r' band, i flux, 1 flux_err from range(2) t(i)"
        );

        Assert.That(
            Show(path, null, Flux),
            Is.EqualTo(new[] { "611255278225277001 r [0]", "611255278225277002 r [1]" })
        );
    }

    [TestCase("ids.csv", "'6.11E+17'")]
    [TestCase("ids.parquet", "'6.11E+17'")]
    [TestCase("ids.parquet", "611255278225277001::double")]
    public void RoundedIdsAreRefused(string name, string id) =>
        Assert.That(
            () => Catalog.Open(Table(name, $"select {id} as objectId, 'r' band, 1 flux, 1 flux_err")),
            Refuses(name, "objectId", "rounded")
        );

    [Test]
    public void AnExoticColumnThatIsNotUsedStopsNothing()
    {
        string path = Table(
            "-a fílé, with spaces.parquet",
            $"select *, map([1], ['a']) m, [[1]] deep, uuid() u, now() seen, 2 psfFluxErr_corrected from ({OneObject})"
        );

        Assert.That(Show(path, null, Flux), Is.EqualTo(new[] { "1 r [5]" }));
    }

    [Test]
    public void AColumnOfManyValuesIsNotTakenForBands() =>
        Assert.That(
            () => Curve.Inspect(Table("wide.parquet", "select 1 id, i band, 1 flux, 1 flux_err from range(2000) t(i)")),
            Refuses("band", "1000")
        );

    [Test]
    public void ACurvePastTheLimitIsRefused()
    {
        using (
            var writer = new ParquetFileWriter(
                Folder["long.parquet"],
                [new Column<float[]>("flux"), new Column<float[]>("flux_err")]
            )
        )
        {
            using RowGroupWriter group = writer.AppendRowGroup();
            foreach (int length in new[] { 10_000_001, 1 })
            {
                using LogicalColumnWriter<float[]> column = group.NextColumn().LogicalWriter<float[]>();
                column.WriteBatch([new float[length]]);
            }
        }

        Assert.That(() => Curve.Inspect(Folder["long.parquet"]), Refuses("'flux'", "10000000"));
    }

    [Test]
    public void NestingPastTheLimitIsRefused() =>
        Assert.That(
            () =>
                Curve.Inspect(
                    Table(
                        "deep.parquet",
                        $"select {string.Concat(Enumerable.Repeat("{a: ", 70))}1{new string('}', 70)} x"
                    )
                ),
            Refuses("deep.parquet", "64")
        );
}
