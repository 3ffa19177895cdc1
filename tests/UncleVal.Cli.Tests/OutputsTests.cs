using UncleVal.Cli.Arguments;

namespace UncleVal.Cli.Tests;

/// <summary>No file here is a table or a model, so a refusal shows that the check came before any reading.</summary>
public sealed class OutputsTests : IDisposable
{
    private static readonly string[] Files = ["in/a.csv", "in/sub/b.csv", "far/c.csv", "side.csv", "m.zip"];
    private readonly TempFolder folder = new();

    [OneTimeSetUp]
    public void WriteFiles()
    {
        foreach (string name in Files.Append("public_parquet/ccd_visit.parquet"))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(folder[name])!);
            File.WriteAllText(folder[name], "mine");
        }
        Directory.CreateDirectory(folder["store"]);
        Directory.CreateSymbolicLink(folder["link"], "in");
        Directory.CreateSymbolicLink(folder["deep"], "in/sub");
        Directory.CreateSymbolicLink(folder["in/more"], "../store");
        Directory.CreateSymbolicLink(folder["store/loop"], ".");
        File.CreateSymbolicLink(folder["in/c.csv"], "../far/c.csv");
        File.CreateSymbolicLink(folder["up.csv"], "deep/../a.csv");
    }

    public void Dispose() => folder.Dispose();

    [TestCase("variables @in/*.csv --out @in/a.csv")]
    [TestCase("variables @in/*.csv --out @in/new.csv")]
    [TestCase("variables @in/**/*.csv --out @in/sub/new/new.csv")]
    [TestCase("variables @i?/s* --out @deep/new.parquet")]
    [TestCase("variables @in --out @in/new.csv")]
    [TestCase("variables @in --out @far/../link/new.csv")]
    [TestCase("variables @link --out @store/new.csv")]
    [TestCase("variables @in/*.csv --out @far/c.csv")]
    [TestCase("variables @up.csv --out @in/a.csv")]
    [TestCase("variables @in --out @public_parquet/ccd_visit.parquet")]
    [TestCase("variables @in --visits @side.csv --out @side.csv")]
    [TestCase("variables @side.csv --objects @in --out @in/new.csv")]
    [TestCase("variables @in --model @m.zip --out @new.csv --report @m.zip")]
    [TestCase("detrend @in/*/*.csv --out @in/copy")]
    [TestCase("detrend @in/sub --out @in")]
    [TestCase("detrend @in --out @copy --save-model @in/m.zip")]
    [TestCase("score @in/a.csv --model @side.csv --out @side.csv")]
    [TestCase("train @in --out @new.zip --checkpoint @in/a.csv")]
    [TestCase("train @side.csv --validation-set @in --out @new.zip --tensorboard @in/logs")]
    [TestCase("evaluate @in --figures @link/figures")]
    [TestCase("export @m.zip --out @m.zip")]
    public void AnOutputThatTouchesAnInputIsRefused(string line)
    {
        Command run = Tool.Run(Words(line + " --overwrite"));

        Assert.That(run.Error, Does.Contain("never overwritten"));
        Assert.That(run.ExitCode, Is.EqualTo(1));
        Assert.That(Files.Select(name => File.ReadAllText(folder[name])), Is.All.EqualTo("mine"));
    }

    [TestCase("variables @side.csv --out @in/new.csv --report @link/new.csv")]
    [TestCase("train @in --out @new.zip --checkpoint @new.zip")]
    public void TwoOutputsOfOnePathAreRefused(string line) =>
        Assert.That(Tool.Run(Words(line)).Error, Does.Contain("two outputs"));

    [TestCase("variables @in/*.csv --out @in/new.parquet --report @in/new.html")]
    [TestCase("variables @*/*.csv --out @new.csv")]
    [TestCase("variables @in --out @input.csv")]
    [TestCase("detrend @in/*.csv --out @in/copy --report @in/copy/new.html")]
    [TestCase("evaluate @in/a.csv --figures @in --report @in/new.html")]
    public void AnOutputBesideTheInputsIsAllowed(string line) =>
        Assert.That(() => Outputs.RequireApart(Runner.Parse(Words(line))), Throws.Nothing);

    private string[] Words(string line) =>
        [.. line.Split(' ').Select(word => word[0] == '@' ? folder[word[1..]] : word)];
}
