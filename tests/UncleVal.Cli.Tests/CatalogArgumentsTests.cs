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
        File.WriteAllText(folder[Name], """
            star,ra,dec,band,f,df,bad
            1,10,-30,g,5,1,0
            1,10,-30,r,5,1,0
            1,10,-30,i,5,1,1
            2,359.5,-5,r,5,1,0
            """);
    }

    [OneTimeTearDown]
    public void DeleteCatalog() => folder.Dispose();

    [TestCase("CATALOG", 4)]
    [TestCase("CATALOG --bands g i", 2)]
    [TestCase("--bands g,r CATALOG --flags bad", 3)]
    [TestCase("CATALOG --flags bad --cone 10 -30 1.5", 2)]
    [TestCase("--box 359 1 -10 -1 CATALOG", 1)]
    [TestCase("CATALOG --polygon 9 -31 11 -31 10 -29", 3)]
    public void OptionsSelectMeasurements(string words, int usable)
    {
        using var summary = JsonDocument.Parse(Inspect(words).Succeeded().Output);

        Assert.That(summary.RootElement.GetProperty("usableMeasurements").GetInt64(), Is.EqualTo(usable));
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
        Command run = Inspect(words);

        Assert.That((run.ExitCode, run.Output), Is.EqualTo((2, "")));
        Assert.That(run.Error, Does.Contain(message));
    }

    private Command Inspect(string words) => Command.Run(
        new ProcessStartInfo("dotnet",
        [
            Repository.Program("UncleVal.Cli"), "inspect", .. words.Split(' ').Select(word => word == "CATALOG" ? Name : word),
            "--json", "--column", "id=star", "--column", "flux=f",
        ])
        {
            WorkingDirectory = folder.Path,
        });
}
