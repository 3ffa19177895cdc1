using static UncleVal.Testing.DuckDb;

namespace UncleVal.Tests.Scoring;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
public sealed class UntidyScoringTests : IDisposable
{
    private readonly TempFolder folder = new();

    public UntidyScoringTests() => Directory.CreateDirectory(folder["in"]);

    public void Dispose() => folder.Dispose();

    [Test]
    public void EveryMeasurementOfAnAlertIsCorrected()
    {
        const string Source = """
            {"diaObjectId": 7, "band": "g", "midpointMjdTai": 60000.5, "psfFlux": 5.0, "psfFluxErr": 1.0,
                "scienceFlux": 500.0, "scienceFluxErr": 10.0}
            """;
        File.WriteAllText(folder["in/1.json"], $$"""{"diaSource": {{Source}}, "prvDiaForcedSources": null}""");
        File.WriteAllText(
            folder["in/2.json"],
            $$"""{"diaSource": {{Source}}, "prvDiaSources": [{{Source}}], "prvDiaForcedSources": [{{Source}}]}"""
        );

        ScoringSummary summary = new FormulaModel().Score(folder["in"], folder["out"]);

        Assert.That((summary.Measurements, summary.Corrected), Is.EqualTo((4, 4)));
        Assert.That(
            summary.Columns.Count(name => name.EndsWith("Err_corrected", StringComparison.Ordinal)),
            Is.EqualTo(3)
        );
        Assert.That(
            Count($"select count(\"diaSource.scienceFluxErr_corrected\") from {Quote(folder["out/1.parquet"])}"),
            Is.EqualTo(1)
        );
    }

    [Test]
    public void ACopyKeepsARowThatCannotBeReadAndStrictRefusesIt()
    {
        const string Rows = "mjd band flux err\n1.5 g 500 10\n2.5 g 600 10\n";
        File.WriteAllText(folder["in/1"], Rows);
        File.WriteAllText(folder["in/2"], Rows + "3.5 g 7\n");

        ScoringSummary summary = new FormulaModel().Score(folder["in"], folder["out"]);

        Assert.That((summary.Measurements, summary.Corrected), Is.EqualTo((5, 4)));
        Assert.That(File.ReadLines(folder["out/2.csv"]).Last(), Does.EndWith(",true,3.5 g 7"));
        Assert.That(
            () => new FormulaModel().Score(folder["in"], folder["strict"], new ScoringOptions { Strict = true }),
            Throws.TypeOf<UncleValException>().With.Message.Contains("data row 3")
        );
    }
}
