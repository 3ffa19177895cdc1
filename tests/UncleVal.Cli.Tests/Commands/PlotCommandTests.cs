namespace UncleVal.Cli.Tests.Commands;

public sealed class PlotCommandTests
{
    [TestCase("--object 7 --raw --period 2.5", "star.svg", 0, "")]
    [TestCase("--object 8 --raw", "star.svg", 1, "'8'")]
    [TestCase("--object 7", "star.pdf", 2, ".png or .svg")]
    [TestCase("--object 7 --period 0", "star.svg", 2, "--period")]
    public void AnObjectIsDrawnOrTheMistakeIsNamed(string options, string name, int exitCode, string message)
    {
        using var folder = new TempFolder();
        File.WriteAllLines(
            folder["curve.csv"],
            ["objectId,band,mjd,mag,magerr", .. Enumerable.Range(0, 9).Select(day => $"7,g,6000{day},17.{day},0.1")]
        );

        var run = Tool.Run(["plot", folder["curve.csv"], "--out", folder[name], .. options.Split(' ')]);

        Assert.That((run.ExitCode, File.Exists(folder[name])), Is.EqualTo((exitCode, exitCode == 0)));
        Assert.That(run.Error, Does.Contain(message));
    }
}
