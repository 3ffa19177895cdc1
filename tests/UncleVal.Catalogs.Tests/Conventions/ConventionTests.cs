using UncleVal.Catalogs.Tests.LightCurves.Measurements;
using UncleVal.Conventions;
using UncleVal.Formats.Parquet.Reading;
using UncleVal.LightCurves.Measurements;
using static UncleVal.LightCurveColumns;

namespace UncleVal.Catalogs.Tests.Conventions;

public class ConventionTests : CatalogFixture
{
    private static readonly CatalogOptions Difference = new() { Image = ImageKind.Difference };

    [TestCase("diaObjectId, band, psfFlux, psfFluxErr, scienceFlux, scienceFluxErr")]
    [TestCase("diaObjectId, filterName, psFlux, psFluxErr, totFlux, totFluxErr")]
    [TestCase("OBJECTID, BAND, PSFDIFFFLUX, PSFDIFFFLUXERR, PSFFLUX, PSFFLUXERR")]
    public void TheImageKindPicksTheFlux(string header)
    {
        string path = Text("sources.csv", header.Replace(" ", "", StringComparison.Ordinal) + "\n7,r,-3,2,100,4\n");

        Assert.That(Show(path, null, Flux, FluxErr), Is.EqualTo(new[] { "7 r [100] [4]" }));
        Assert.That(Show(path, Difference, Flux, FluxErr, ScienceFlux), Is.EqualTo(new[] { "7 r [-3] [2] [100]" }));
        Assert.That(Catalog.Open(path).Fields.Has(ScienceFlux), Is.False);
    }

    [Test]
    public void FlagsFollowTheImageKindUnlessTheUserListsThem()
    {
        string path = Text(
            "flags.csv",
            "objectId,band,psfFlux,psfFluxErr,psfDiffFlux,psfDiffFluxErr,"
                + "psfFlux_flag,psfDiffFlux_flag,pixelFlags_cr,pixelFlags_edge\n"
                + "1,r,1,1,1,1,0,0,0,1\n1,r,2,1,2,1,1,0,0,0\n1,r,3,1,3,1,0,1,0,0\n1,r,4,1,4,1,0,0,,0\n"
        );

        Assert.That(Show(path, null, Flux), Is.EqualTo(new[] { "1 r [1 3]" }));
        Assert.That(Show(path, Difference, Flux), Is.EqualTo(new[] { "1 r [1]" }));
        Assert.That(Show(path, new() { Flags = ["pixelFlags_edge"] }, Flux), Is.EqualTo(new[] { "1 r [2 3 4]" }));
        Assert.That(Show(path, new() { Flags = [] }, Flux), Is.EqualTo(new[] { "1 r [1 2 3 4]" }));
    }

    [Test]
    public void AZtfReleaseIsMagnitudesWithAFilterNumberForEachRow()
    {
        string path = Table(
            "ztf.parquet",
            """
            select 686103400000001 objectid, 2::tinyint filterid, 10.5::float objra, 20.5::float objdec,
                [58003.0, 58001, 58002, 58004]::double[] hmjd,
                [21.4, 26.4, 16.4, 99.99]::float[] mag, [0.1, 0.2, 0.1, 0.1]::float[] magerr, [0, 0, 32768, 0] catflags
            """
        );

        Curve curve = Curve.Load(path, null, Flux, FluxErr, Mjd, Ra).Single();

        Assert.That((curve.Id, curve.Band, curve[Ra][0]), Is.EqualTo(("686103400000001", "r", 10.5)));
        Assert.That(curve[Mjd], Is.EqualTo(new[] { 58001, 58003 }));
        Assert.That(curve[Flux], Is.EqualTo(new[] { 100.0, 10_000 }).Within(1e-3).Percent);
        Assert.That(curve[FluxErr], Is.EqualTo(new[] { 18.42068, 921.034 }).Within(1e-3).Percent);
    }

    [Test]
    public void ARowForEachObjectAndBandIsNoRepeat()
    {
        CatalogSummary summary = Curve.Inspect(
            Table("rows.parquet", "select 1 id, unnest(['g', 'r', 'r']) band, [1] flux, [1] flux_err")
        );

        Assert.That((summary.Objects, summary.RepeatedRows, summary.LightCurves), Is.EqualTo((1, 1, 2)));
    }

    [Test]
    public void PlainNamesTakeAnyCaseAndTextIdsAndIntegerBands()
    {
        string path = Text(
            "plain.csv",
            "ID,Band,JD,FLUX,Flux_Err\nRR Lyr,10,2460001.5,2,1\n007,2,2460000.5,3,1\n7,2,2460000.5,4,1\nRR "
                + "Lyr,10,2460000.5,1,1\n"
        );

        Assert.That(
            Show(path, null, Flux, Mjd),
            Is.EquivalentTo(new[] { "RR Lyr 10 [1 2] [60000 60001]", "007 2 [3] [60000]", "7 2 [4] [60000]" })
        );
    }

    [Test]
    public void OtherNamesAreGivenByRole()
    {
        string path = Text("own.csv", "star,pb,when,f,df2\n1,V,2,20,2\n1,V,1,10,1\n");
        var options = new CatalogOptions
        {
            Columns =
            {
                [ColumnRole.Id] = "star",
                [ColumnRole.Band] = "pb",
                [ColumnRole.Time] = "when",
                [ColumnRole.Flux] = "f",
                [ColumnRole.FluxErr] = "df2",
            },
        };

        Assert.That(Show(path, options, Flux, FluxErr), Is.EqualTo(new[] { "1 V [10 20] [1 2]" }));
        Assert.That(() => Catalog.Open(path), Refuses("own.csv", "ColumnRole.Flux", "star, pb"));
        options.Columns[ColumnRole.Time] = "date";
        Assert.That(() => Catalog.Open(path, options), Refuses("own.csv", "'date'"));
    }

    [TestCase("objectId,band,psfFlux,psfMag,psfMagErr", "psfFluxErr")]
    [TestCase("objectId,band,psfFluxErr,psfMag,psfMagErr", "psfFlux")]
    [TestCase("objectId,x,psfFlux,psfFluxErr,y", "'band'")]
    [TestCase("x,band,psfFlux,psfFluxErr,y", "objectId")]
    public void AMissingColumnIsNamed(string header, string column) =>
        Assert.That(
            () => Curve.Load(Text("short.csv", header + "\n1,1,1,1,1\n"), null),
            Refuses("short.csv", column, "CatalogOptions.Columns")
        );

    [Test]
    public void ATableWithoutBandsWarnsUnlessItsBandIsGiven()
    {
        string path = Text("one.csv", "id,flux,error\n1,5,1\n");
        var warnings = new List<string>();

        Catalog.Open(path, null, warnings.Add);
        Catalog.Open(path, new() { Bands = ["V"] }, warnings.Add);

        Assert.That(warnings, Has.Count.EqualTo(1).And.All.Contain("no band column"));
        Assert.That(Show(path, new() { Bands = ["V"] }), Is.EqualTo(new[] { "1 V" }));
    }

    [Test]
    public void BandsAreSelectedAndOrderedByWavelength()
    {
        string path = Table("bands.csv", "select 1 id, unnest(['y', 'F158', 'i', 'g', 'u']) band, 1 flux, 1 flux_err");

        Assert.That(Show(path, null), Is.EqualTo(new[] { "1 u", "1 g", "1 i", "1 y", "1 F158" }));
        Assert.That(Show(path, new() { Bands = ["gri", "F158"] }), Is.EqualTo(new[] { "1 g", "1 i", "1 F158" }));
    }

    [TestCase("nJy", false, 1)]
    [TestCase("uJy", false, 1e3)]
    [TestCase("mJy", false, 1e6)]
    [TestCase("MJy", false, 1e15)]
    [TestCase("1e-6 Jy", false, 1e3)]
    [TestCase("10**-3 Jy", false, 1e6)]
    [TestCase("nanomaggy", false, 3630.78)]
    [TestCase("erg / (Hz s cm2)", false, 1e32)]
    [TestCase("mag(AB)", true, 1)]
    [TestCase("mmag", true, 1e-3)]
    public void DeclaredUnitsAreUnderstood(string unit, bool isMagnitude, double scale)
    {
        PhotometryUnits units = Catalog.Open(Text("units.csv", $"id,band,flux,err\n,,{unit},\n1,r,2,1\n")).Units;

        Assert.That(units.IsMagnitude, Is.EqualTo(isMagnitude));
        Assert.That(new[] { units.FluxScale, units.ErrorScale }, Is.All.EqualTo(scale).Within(1e-3).Percent);
    }

    [Test]
    public void EachFileHasItsOwnUnits()
    {
        string Header(string unit) =>
            $$"""
                # %ECSV 1.0
                # ---
                # datatype:
                # - {name: id, datatype: int64}
                # - {name: band, datatype: string}
                # - {name: flux, unit: {{unit}}, datatype: float64}
                # - {name: flux_err, unit: uJy, datatype: float64}
                id band flux flux_err
                1 r 2 3
                """;
        Text("units/a.ecsv", Header("mJy"));
        Text("units/b.ecsv", Header("nJy"));

        Assert.That(Show(Folder["units"], null, Flux, FluxErr), Is.EqualTo(new[] { "1 r [2000000 2] [3000 3000]" }));
    }

    [TestCase(
        "table_meta_yaml",
        "datatype:\n- {name: id, datatype: int64}\n- {name: flux, unit: uJy, datatype: float64}\n"
    )]
    [TestCase("table_meta_yaml", "datatype:\n- name: flux\n  unit: uJy\n  datatype: float64\n")]
    [TestCase("IVOA.VOTable-Parquet.content", "<VOTABLE><TABLE><FIELD name=\"flux\" unit=\"uJy\"/></TABLE></VOTABLE>")]
    public void ParquetUnitsAreFoundInTheFooter(string key, string header)
    {
        string path = Table(
            "units.parquet",
            "select 1 id, 'r' band, 2 flux, 3 flux_err",
            $"(kv_metadata {{'{key}': {DuckDb.Quote(header)}}})"
        );

        Assert.That(Show(path, null, Flux, FluxErr), Is.EqualTo(new[] { "1 r [2000] [3000]" }));
    }

    [Test]
    public void ParquetUnitsAreFoundInTheArrowSchema()
    {
        Apache.Arrow.Field Number(string name, string unit) =>
            new(name, Apache.Arrow.Types.FloatType.Default, true, [new("unit", unit)]);
        var schema = new Apache.Arrow.Schema([Number("flux", "mJy"), Number("flux_err", "uJy")], null);
        using (var builder = new ParquetSharp.Arrow.ArrowWriterPropertiesBuilder())
        using (
            var writer = new ParquetSharp.Arrow.FileWriter(
                Folder["butler.parq"],
                schema,
                arrowProperties: builder.StoreSchema().Build()
            )
        )
        {
            writer.Close();
        }

        Assert.That(
            ParquetTable
                .Open(UncleVal.Storage.LocalStorage.Instance, Folder["butler.parq"])
                .Columns.Select(column => column.Unit),
            Is.EqualTo(new[] { "mJy", "uJy" })
        );
    }

    [Test]
    public void InvalidOptionsAreRefusedBeforeAnyFileIsOpened()
    {
        CatalogOptions[] invalid =
        [
            new() { Bands = [] },
            new() { MatchRadiusArcsec = double.NaN },
            new() { Columns = { [ColumnRole.Flux] = "a", [ColumnRole.Mag] = "b" } },
        ];

        foreach (CatalogOptions options in invalid)
            Assert.That(() => Catalog.Open("nowhere", options), Throws.ArgumentException);
    }
}
