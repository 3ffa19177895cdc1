using System.Diagnostics;
using System.Text.Json;

namespace UncleVal.Cli.Tests;

public class CatalogArgumentsTests
{
    private const string Name = "-étoiles du sud.csv";

    private TempFolder folder;

    [OneTimeSetUp]
    public void WriteCatalog()
    {
        folder = new TempFolder();
        string[] curves = ["1,10,-30,g,0", "1,10,-30,r,0", "1,10,-30,i,1", "2,359.5,-5,r,0"];
        File.WriteAllLines(
            folder[Name],
            ["star,ra,dec,band,bad,f,df", .. curves.SelectMany(curve => new[] { curve + ",5,1", curve + ",6,1" })]
        );
    }

    [OneTimeTearDown]
    public void DeleteCatalog() => folder.Dispose();

    [TestCase("CATALOG", 4)]
    [TestCase("CATALOG --bands g i", 2)]
    [TestCase("--bands g,r CATALOG --flags bad", 3)]
    [TestCase("CATALOG --flags bad --cone 10 -30 1.5", 2)]
    [TestCase("--box 359 1 -10 -1 CATALOG", 1)]
    [TestCase("CATALOG --polygon 9 -31 11 -31 10 -29", 3)]
    public void OptionsSelectLightCurves(string words, int curves)
    {
        using var result = JsonDocument.Parse(Evaluate(words).Succeeded().Output);

        Assert.That(
            result.RootElement.GetProperty("overall").GetProperty("lightCurves").GetInt64(),
            Is.EqualTo(curves)
        );
    }

    [TestCase("CATALOG --column colour=x", "no role 'colour'")]
    [TestCase("CATALOG --cone 10 -30", "RA DEC ARCSEC")]
    [TestCase("CATALOG --cone 10 -95 1", "-95")]
    [TestCase("CATALOG --cone 1 2 3 --box 1 2 3 4", "only one")]
    [TestCase("CATALOG --image template", "template")]
    [TestCase("CATALOG other.csv", "glob in quotes")]
    [TestCase("--bogus CATALOG", "--bogus")]
    public void BadUsageExitsWithTwo(string words, string message)
    {
        Command run = Evaluate(words);

        Assert.That((run.ExitCode, run.Output), Is.EqualTo((2, "")));
        Assert.That(run.Error, Does.Contain(message));
    }

    private Command Evaluate(string words) =>
        Command.Run(
            new ProcessStartInfo(
                "dotnet",
                [
                    Repository.Program("UncleVal.Cli"),
                    "evaluate",
                    .. words.Split(' ').Select(word => word == "CATALOG" ? Name : word),
                    "--json",
                    "--split",
                    "all",
                    "--variability-filter",
                    "none",
                    "--column",
                    "id=star",
                    "--column",
                    "flux=f",
                ]
            )
            {
                WorkingDirectory = folder.Path,
            }
        );
}
