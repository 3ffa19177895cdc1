using System.Globalization;
using UncleVal.Catalogs.Tests.LightCurves.Measurements;
using UncleVal.LightCurves;
using UncleVal.LightCurves.Measurements;

namespace UncleVal.Catalogs.Tests.Conventions.Surveys;

/// <summary>
/// Invented numbers in the layouts that surveys and brokers hand out, with the answers in EXPECTED.tsv.
/// </summary>
public class DialectTests
{
    private static readonly string Dialects = Path.Join(
        Repository.Root,
        "tests/UncleVal.Catalogs.Tests/Conventions/Surveys/dialects"
    );

    private static IEnumerable<TestCaseData> Cases() =>
        File.ReadLines(Path.Join(Dialects, "EXPECTED.tsv"))
            .Skip(1)
            .Select(line => new TestCaseData(line).SetArgDisplayNames(line.Split('\t')[0]));

    [TestCaseSource(nameof(Cases))]
    public void EachIsReadAsExpected(string line)
    {
        string[] expected = line.Split('\t');
        double Number(int field) => double.Parse(expected[field], CultureInfo.InvariantCulture);
        CatalogOptions options = expected[1].Split(' ') switch
        {
            ["--zero-point", string magnitude] => new()
            {
                ZeroPoint = double.Parse(magnitude, CultureInfo.InvariantCulture),
            },
            ["--flux-unit", string unit] => new() { FluxUnit = unit },
            _ => new(),
        };
        string path = Path.Join(Dialects, expected[0]);
        List<string> warnings = [];

        CatalogSummary summary = CatalogCensus.Take(Catalog.Open(path, options, warnings.Add), null, default);

        Assert.That(warnings, Has.Count.EqualTo(expected[0] == "atlas-odd-rows" ? 1 : 0));
        Assert.That(summary.Objects, Is.EqualTo(Number(2)));
        Assert.That(summary.UsableMeasurements, Is.EqualTo(Number(3)));
        Assert.That(summary.LightCurves, Is.EqualTo(Number(4)));
        Assert.That(summary.Bands.Select(band => band.Band), Is.EquivalentTo(expected[5].Split(',')));
        Assert.That(summary.Image.ToString(), Is.EqualTo(expected[6]).IgnoreCase);
        Assert.That(summary.MedianFlux, Is.EqualTo(Number(7)).Within(0.01).Percent);
        Assert.That(summary.MedianFluxErr, Is.EqualTo(Number(8)).Within(0.01).Percent);
        Assert.That(summary.Measurements - summary.Cuts.Sum(cut => cut.Removed), Is.EqualTo(Number(3)));
        Assert.That(
            Curve.Load(path, options, LightCurveColumns.Mjd).Select(curve => curve[LightCurveColumns.Mjd].Length),
            Is.EqualTo(Enumerable.Repeat(7, 6))
        );
    }

    [TestCase("panstarrs-detections.csv", "Pan-STARRS", "Jy", 60006.6225)]
    [TestCase("asassn-skypatrol.csv", "ASAS-SN", "mJy", 60016.19324)]
    [TestCase("atlas-forced/job1101.txt", "ATLAS", "uJy", 60008.68859)]
    [TestCase("plasticc.csv", "PLAsTiCC", "counts with zero point 27.5", 60009.97283)]
    [TestCase("gaia-epochs-long.csv", "Gaia", "zero point for each band", 57207.96341)]
    [TestCase("gaia-epochs-wide.csv", "Gaia", "zero point for each band", 57197.50169)]
    [TestCase("fink-prefixed.csv", "Rubin", "nJy", 60005.1942)]
    [TestCase("ztf-alerts.csv", "ZTF", "mag", 60013.87944)]
    [TestCase("ztf-forced", "ZTF", "zpdiff", 60001.11049)]
    [TestCase("ogle-headerless", "OGLE", "mag", 60003.75661)]
    [TestCase("zero-point-column.csv", "SkyPortal", "zp", 60002.30828)]
    [TestCase("counts.csv", null, "nJy (assumed)", 60001.23282)]
    public void TheSurveyAndTheUnitAreNamedAndTimesAreMjd(string name, string? survey, string unit, double mjd)
    {
        string path = Path.Join(Dialects, name);

        CatalogSummary summary = Curve.Inspect(path);

        Assert.That(summary.Survey, Is.EqualTo(survey));
        Assert.That(summary.Unit, Does.EndWith(unit));
        Assert.That(
            Curve.Load(path, null, LightCurveColumns.Mjd).SelectMany(curve => curve[LightCurveColumns.Mjd]),
            Has.Some.EqualTo(mjd).Within(1e-6)
        );
    }
}
