using System.Buffers.Binary;
using System.Text;
using UncleVal.Catalogs.Tests.Formats;
using UncleVal.Catalogs.Tests.LightCurves.Measurements;
using UncleVal.LightCurves.Measurements;
using static UncleVal.LightCurveColumns;

namespace UncleVal.Catalogs.Tests.Conventions.Surveys;

/// <summary>Folders with a file for each star.</summary>
public class StarFileTests : CatalogFixture
{
    private const string Rows = "60001.5 17.1 0.02\n60002.5 17.2 0.02\n";

    [TestCase("I/a.dat V/a.dat I/b.txt", "a I,a V,b I")]
    [TestCase("a_g.dat a_r.dat V1.2_g.dat", "a g,a r,V1.2 g")]
    [TestCase("a/g.txt a/r.txt b/g.txt", "a g,a r,b g")]
    [TestCase("00/g_band/a.dat 01/g_band/b.dat", "a g,b g")]
    [TestCase("blg-1/phot.dat blg-2/phot.dat", "blg-1/phot I,blg-2/phot I")]
    [TestCase("KMTA01_I.pysis KMTC01_I.pysis KMTC01_I.pysis.bak README", "KMTA01 I,KMTC01 I")]
    [TestCase("J12.34.V J12.35.V b_V.dat", "J12.34 V,J12.35 V,b V")]
    [TestCase("Cen_B.dat Vega.dat README.txt", "Cen_B unknown,Vega unknown")]
    public void PathsNameTheObjectsAndTheBands(string files, string curves)
    {
        foreach (string file in files.Split(' '))
            Text("stars/" + file, Rows);

        Assert.That(Show(Folder["stars"], null), Is.EquivalentTo(curves.Split(',')));
    }

    [Test]
    public void GzippedAndEmptyFilesAreReadAndAnIndexIsLeftOut()
    {
        const string Header = "###MJD uJy duJy F\n";
        Text("stars/0.txt", Header);
        Text("stars/index.csv", "name,ra,dec\na,1,2\n");
        File.WriteAllBytes(Folder["stars/a.txt.gz"], Cells.Gzip(Encoding.ASCII.GetBytes(Header + "60001.5 2 1 o\n")));

        Assert.That(Show(Folder["stars"], null, Flux), Is.EqualTo(new[] { "a o [2000]" }));
        Assert.That(Curve.Inspect(Folder["stars"]).Notes, Has.Some.Contain("index.csv"));
    }

    [Test]
    public void ANoteBesideTablesIsLeftOut()
    {
        Text("tables/a.csv", "id,band,flux,err\n1,r,5,1\n");
        Text("tables/log.txt", "Downloaded on 3 May, in 2 parts\n");

        Assert.That(Show(Folder["tables"], null), Is.EqualTo(new[] { "1 r" }));
    }

    [TestCase("index.csv", "asas_sn_id,ra_deg,dec_deg\n1,2,3\n")]
    [TestCase("wget-log", "Saving to: 1000.csv\n")]
    [TestCase("query.json", "{\"radius\": 5}")]
    [TestCase("README.md", "# Stars\n")]
    public void WhatHoldsNoLightCurveIsPassedOverWithAWord(string name, string text)
    {
        for (int star = 1000; star < 1020; star++)
            Text($"stars/{star}.csv", $"# \"id\":1,\"ra\":2\nasas_sn_id,jd,flux,flux_err,camera\n{star},5,1,0.1,ba\n");
        Text("stars/" + name, text);

        CatalogSummary summary = Curve.Inspect(Folder["stars"]);

        Assert.That(summary.Objects, Is.EqualTo(20));
        Assert.That(summary.Notes, Has.Some.Contain(name));
    }

    [Test]
    public void InAFolderRowsThatCannotBeReadAreSkippedAndCounted()
    {
        const string Good = "mjd,band,flux,err\n1,r,500,10\n2,r,600,10\n3,r,700,10\n";
        Text("stars/a.csv", Good);
        string alone = Text("stars/b.csv", Good + "4,r,7");
        Text("stars/c.csv", Good + "ERROR: timed out\n5,r,1,1,1\n");
        List<string> warnings = [];

        var view = UncleVal.LightCurves.LightCurveView.Of(Catalog.Open(Folder["stars"], null, warnings.Add));

        Assert.That(Curve.Read(view, Flux).Select(curve => curve[Flux]), Is.All.EqualTo(new[] { 500, 600, 700 }));
        Assert.That(warnings.Single(), Does.Contain("3 in 2 of 3 files").And.Contain("b.csv', data row 4, '4,r,7'"));
        Assert.That(() => Curve.Load(Folder["stars"], new() { Strict = true }), Refuses("b.csv", "row 4"));
        Assert.That(() => Curve.Load(alone, null), Refuses("b.csv", "row 4"));
    }

    [Test]
    public void InAFolderAWordForAFluxIsSkippedWithAWarning()
    {
        Text("stars/a.csv", "mjd,band,flux,err\n1,r,500,10\n2,r,*****,10\n");
        Text("stars/b.csv", "mjd,band,flux,err\n1,r,600,10\n");
        List<string> warnings = [];

        Catalog.Open(Folder["stars"], null, warnings.Add);

        Assert.That(Show(Folder["stars"], null, Flux), Is.EquivalentTo(new[] { "a r [500]", "b r [600]" }));
        Assert.That(warnings.Single(), Does.Contain("a.csv' has '*****'"));
        Assert.That(() => Curve.Load(Folder["stars"], new() { Strict = true }), Refuses("a.csv", "*****"));
    }

    [Test]
    public void PositionsTellSeveralStarsFromOneAndFromAnAsteroid()
    {
        string With(string name, params double[] ras) =>
            Text(
                name,
                "mjd,band,ra,dec,mag,err\n"
                    + string.Concat(ras.Select((ra, i) => FormattableString.Invariant($"{i},r,{ra},0,17,0.1\n")))
            );
        List<string> warnings = [];

        Catalog.Open(With("star.csv", 359.9999, 0.0003, 0), null, Assert.Fail);
        Catalog.Open(With("asteroid.csv", 1, 1.2, 1.4), null, warnings.Add);

        Assert.That(warnings.Single(), Does.Contain("moves"));
        Assert.That(() => Catalog.Open(With("two.csv", 1, 1, 1.01, 1.01)), Refuses("two.csv", "positions differ"));
    }

    [Test]
    public void ManyFilesAreReadOnceWithProgress()
    {
        for (int star = 0; star < 40; star++)
            Text($"stars/V/{star}.dat", Rows);
        var view = UncleVal.LightCurves.LightCurveView.Of(Catalog.Open(Folder["stars"]));
        var reports = new Reports();

        using (new UncleVal.LightCurves.Grouping.ReadingScope(reports, default))
            Curve.Read(view, Flux);
        Directory.Delete(Folder["stars"], recursive: true);

        Assert.That(Curve.Read(view, FluxErr), Has.Count.EqualTo(40));
        Assert.That(reports.Select(report => report.Done), Is.EqualTo(Enumerable.Range(0, 41)));
    }

    [Test]
    public void ATableOfSeveralObjectsIsNeverSilentlyTakenForOne()
    {
        string together = Text("together.csv", "who,band,mjd,flux,err\na,r,1,5,1\nb,r,1,6,1\na,r,2,5,1\nb,r,2,6,1\n");
        string apart = Text("apart.csv", "who,band,mjd,flux,err\na,r,1,5,1\nb,r,2,6,1\na,r,3,5,1\nb,r,4,6,1\n");
        var warnings = new List<string>();

        Catalog.Open(apart, null, warnings.Add);

        Assert.That(() => Curve.Load(together, null), Refuses("together.csv", "ColumnRole.Id"));
        Assert.That(warnings.Single(), Does.Contain("'who'"));
    }

    [TestCase("17.1 0.02", 524807)]
    [TestCase("1.001 0.002", 1.001)]
    [TestCase("5000 20", 5000)]
    public void ValuesWithoutAHeaderAreMagnitudesOrFluxesByTheirSize(string values, double flux)
    {
        CatalogSummary summary = Curve.Inspect(Text("star.dat", $"# Star 12 of 30\n60001.5 {values}\n"));

        Assert.That(summary.MedianFlux, Is.EqualTo(flux).Within(0.01).Percent);
        Assert.That(summary.Notes, Has.Some.Contain("time, value and error"));
    }

    [Test]
    public void OglesEarlyWarningFilesHaveSeeingInPixels()
    {
        Curve curve = Curve
            .Load(Text("blg-0001_phot.dat", "2457821.5 20.079 0.223 5.0 83.0\n"), null, Mjd, Seeing, SkyBg)
            .Single();

        Assert.That(
            curve.Columns.Values.Select(values => values[0]),
            Is.EqualTo(new[] { 57821, 1.3, 83 }).Within(1e-5)
        );
    }

    [Test]
    public void ATableWithAHeaderKeepsItsSeeingWhateverItIsCalled()
    {
        string path = Text("ogle-stars.csv", "id,band,mag,magerr,seeing\n1,I,17,0.1,1.5\n");

        Assert.That(Catalog.Open(path).Survey, Is.Null);
        Assert.That(Show(path, new() { Survey = "ogle" }, Seeing), Is.EqualTo(new[] { "1 I [1.5]" }));
    }

    [TestCase("KEPLERID", "SAP_QUALITY", "Kepler", 54932.5, 331131)]
    [TestCase("TICID", "QUALITY", "TESS", 57099.5, 24210290)]
    public void AMissionsFileNamesItsStarInTheHeader(string key, string quality, string survey, double mjd, double flux)
    {
        string[] names = ["TIME", "SAP_FLUX", "PDCSAP_FLUX", "PDCSAP_FLUX_ERR", quality];
        double[] rows = [100, 7, 1000, 10, 0, 101, 7, 1000, 10, 4, 102, 7, double.NaN, double.NaN, 0];
        string path = Fits("lc.fits", [$"{key, -8}= 757076", "RA_OBJ  = 291.5", "DEC_OBJ = 36.5"], names, rows);

        Curve curve = Curve
            .Read(UncleVal.LightCurves.LightCurveView.Of(Catalog.Open(path, null, Assert.Fail)), Mjd, Flux, Ra)
            .Single();

        Assert.That(
            (curve.Id, curve.Band, curve[Mjd].Single(), curve[Ra][0]),
            Is.EqualTo(("757076", survey, mjd, 291.5))
        );
        Assert.That(curve[Flux].Single(), Is.EqualTo(flux).Within(0.01).Percent);
    }

    [Test]
    public void ATessCurveSavedByLightkurveIsNotKeplers()
    {
        string[] names = ["TIME", "CADENCENO", "FLUX", "FLUX_ERR", "SAP_QUALITY"];
        string path = Fits(
            "lk.fits",
            ["TELESCOP= 'TESS'", "OBJECT  = 'TIC 7'"],
            names,
            [100, 1, 1000, 10, 0, 101, 2, 5, 1, 128]
        );

        Curve curve = Curve.Load(path, null, Mjd, Flux).Single();

        Assert.That((curve.Id, curve.Band, curve[Mjd].Single()), Is.EqualTo(("TIC 7", "TESS", 57099.5)));
        Assert.That(curve[Flux][0], Is.EqualTo(24210290).Within(0.01).Percent);
    }

    [Test]
    public void KeplersQuartersAreScaledToOneLevel()
    {
        string[] names = ["TIME", "PDCSAP_FLUX", "PDCSAP_FLUX_ERR"];
        Fits("q1.fits", ["KEPLERID= 7", "QUARTER = 1"], names, [1, 100, 1, 2, 100, 1, 3, 90, 1]);
        Fits("q2.fits", ["KEPLERID= 7", "QUARTER = 2"], names, [91, 200, 2, 92, 180, 2, 93, 200, 2]);

        Curve curve = Curve.Load(Folder.Path, null, Flux, FluxErr).Single();

        Assert.That(
            curve[Flux].Select(flux => flux / curve[Flux][0]),
            Is.EqualTo(new[] { 1, 1, 0.9, 1, 0.9, 1 }).Within(1e-6)
        );
        Assert.That(curve[FluxErr], Is.All.EqualTo(curve[Flux][0] / 100).Within(1e-4).Percent);
    }

    [Test]
    public void SnanasZeroPointMayBeAKeyword()
    {
        string path = Fits(
            "sn.fits",
            ["HIERARCH ZP_FLUXCAL = 31.4"],
            ["SNID", "MJD", "FLUXCAL", "FLUXCALERR"],
            [1, 5, 1000, 10]
        );

        Assert.That(Curve.Inspect(path).MedianFlux, Is.EqualTo(1000).Within(0.01).Percent);
    }

    [Test]
    public void ATargetPixelFileIsRefused() =>
        Assert.That(
            () =>
                Catalog.Open(
                    Fits("tp.fits", ["TICID   = 7"], ["TIME", "FLUX", "FLUX_ERR"], [1, 2, 3, 4, 5], pixels: 2)
                ),
            Refuses("tp.fits", "target pixel file")
        );

    [TestCase("MJD FLUXCAL FLUXCALERR")]
    [TestCase("SNID PTROBS_MIN PTROBS_MAX")]
    public void SnanasPairsAreRefusedWithTheWayRound(string names) =>
        Assert.That(
            () => Catalog.Open(Fits("sim.fits", [], names.Split(' '), [1, 2, 3])),
            Refuses("sim.fits", "SNANA", "read_snana_fits")
        );

    /// <summary>Writes a binary table of doubles, row after row, below a primary header with the given cards.</summary>
    private string Fits(string name, string[] cards, string[] columns, double[] values, int pixels = 1)
    {
        const int Block = 2880;
        int width = 1 + ((columns.Length - 1) * pixels);
        static byte[] Header(string[] lines) =>
            Encoding.ASCII.GetBytes(
                string.Concat(lines.Append("END").Select(line => line.PadRight(80))).PadRight(Block)
            );

        string[] table =
        [
            "XTENSION= 'BINTABLE'",
            "BITPIX  = 8",
            "NAXIS   = 2",
            $"NAXIS1  = {8 * width}",
            $"NAXIS2  = {values.Length / width}",
            $"TFIELDS = {columns.Length}",
            "TUNIT3  = 'e-/s'",
            .. columns.SelectMany(
                (column, i) => new[] { $"TTYPE{i + 1}  = '{column}'", $"TFORM{i + 1}  = '{(i == 0 ? 1 : pixels)}D'" }
            ),
        ];
        byte[] data = new byte[Block];
        for (int i = 0; i < values.Length; i++)
            BinaryPrimitives.WriteDoubleBigEndian(data.AsSpan(8 * i), values[i]);
        File.WriteAllBytes(
            Folder[name],
            [.. Header(["SIMPLE  = T", "BITPIX  = 8", "NAXIS   = 0", .. cards]), .. Header(table), .. data]
        );
        return Folder[name];
    }

    private sealed class Reports : List<WorkProgress>, IProgress<WorkProgress>
    {
        public void Report(WorkProgress value) => Add(value);
    }
}
