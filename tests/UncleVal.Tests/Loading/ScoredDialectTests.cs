using System.Globalization;
using Microsoft.ML;
using UncleVal.Tests.Scoring;
using static UncleVal.Testing.DuckDb;

namespace UncleVal.Tests.Loading;

/// <summary>Every layout that is read can be scored, and its copy reads as the original does.</summary>
public sealed class ScoredDialectTests
{
    private static readonly string Dialects = Repository.PathOf(
        "tests/UncleVal.Catalogs.Tests/Conventions/Surveys/dialects"
    );

    private static IEnumerable<TestCaseData> Cases() =>
        File.ReadLines(Path.Join(Dialects, "EXPECTED.tsv"))
            .Skip(1)
            .Select(line => line.Split('\t'))
            .Select(fields => new TestCaseData(fields[0], fields[1], fields[5]));

    [TestCaseSource(nameof(Cases))]
    public void TheCopyHasTheInputsShapeAndUnit(string name, string option, string bands)
    {
        using var folder = new TempFolder();
        var ml = new MLContext();
        var reading = new CatalogOptions();
        if (option.Split(' ') is ["--flux-unit", string unit])
            reading.FluxUnit = unit;
        if (option.Split(' ') is ["--zero-point", string magnitude])
            reading.ZeroPoint = double.Parse(magnitude, CultureInfo.InvariantCulture);
        string input = Path.Join(Dialects, name);
        string output = folder[File.Exists(input) ? "out.csv" : "out"];
        CatalogSummary before = ml.Data.InspectCatalog(input, reading);

        // This model has a whole number for u: one more than the place of the band in its text.
        var model = new FormulaModel(bands.Replace(',', ' '), image: before.Image);
        ScoringSummary scored = model.Score(input, output, new ScoringOptions { Catalog = reading });
        CatalogSummary after = ml.Data.InspectCatalog(output, reading);

        Assert.That(scored.Corrected, Is.GreaterThanOrEqualTo(before.UsableMeasurements));
        Assert.That(Describe(after), Is.EqualTo(Describe(before)));
        string[] copies = File.Exists(input)
            ? [output]
            : Directory.GetFiles(output, "*.csv", SearchOption.AllDirectories);
        string error = before.ErrorColumn.Split(", ")[0];
        IEnumerable<object?> factors = copies
            .SelectMany(copy => Query($"select round(\"{error}_corrected\" / \"{error}\", 5) from {Quote(copy)}"))
            .Select(row => row[0]);
        Assert.That(factors.OfType<double>().ToList(), Is.Not.Empty.And.All.AnyOf(1.0, 3.0, 4.0));
        if (!File.Exists(input))
            Assert.That(Stems(output, "*.csv"), Is.EquivalentTo(Stems(input, "*")));
    }

    [TestCase("ztf-irsa.csv", "zg zr")]
    [TestCase("plasticc.csv", "1 2")]
    public void AModelThatKnowsBandCodesStillScoresItsFile(string name, string bands)
    {
        using var folder = new TempFolder();

        ScoringSummary scored = new FormulaModel(bands).Score(Path.Join(Dialects, name), folder["out.csv"]);

        Assert.That(scored.Corrected, Is.EqualTo(scored.Measurements).And.GreaterThanOrEqualTo(42));
    }

    [Test]
    public void AnAlertsOwnMeasurementIsScoredBesideItsHistory([Values("out.parquet", "out.csv")] string copy)
    {
        using var folder = new TempFolder();
        const string Source = "band: 'g', midpointMjdTai: 1, psfFlux: 5, psfFluxErr: 2";
        Query(
            $"copy (select {{diaObjectId: 7, {Source}}} diaSource, [{{{Source}}}] prvDiaSources) to "
                + $"{Quote(folder["in.parquet"])}"
        );

        ScoringSummary scored = new FormulaModel(image: ImageKind.Difference).Score(folder["in.parquet"], folder[copy]);

        Assert.That(scored.Corrected, Is.EqualTo(2));
        Assert.That(Query($"select count(*) from {Quote(folder[copy])}")[0][0], Is.EqualTo(1));
        if (copy == "out.parquet")
            Assert.That(new MLContext().Data.InspectCatalog(folder[copy]).Measurements, Is.EqualTo(2));
    }

    private static string Describe(CatalogSummary summary) =>
        $"{summary.Survey} {summary.Image} {summary.Objects} {summary.Measurements} {summary.UsableMeasurements} "
        + $"{summary.LightCurves} {summary.MedianFlux} {summary.MedianFluxErr}";

    private static IEnumerable<string> Stems(string root, string pattern) =>
        Directory
            .GetFiles(root, pattern, SearchOption.AllDirectories)
            .Select(file => Path.ChangeExtension(Path.GetRelativePath(root, file), null));
}
