using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace UncleVal.Docs.Tests;

/// <summary>Runs each sample, and holds what it prints against the truth of its simulation.</summary>
[Long]
public sealed class SampleTests
{
    [Test]
    public void EverySampleHasATest() =>
        Assert.That(
            Directory.GetDirectories(Repository.PathOf("samples")).Select(Path.GetFileName),
            Is.SubsetOf(typeof(SampleTests).GetMethods().Select(method => method.Name))
        );

    [Test]
    public void TrainAndScore()
    {
        string output = Run();
        Assert.That(Figure(output, "Width before"), Is.GreaterThan(1.15));
        Assert.That(Figure(output, "Width after"), Is.EqualTo(1).Within(0.02));
    }

    [Test]
    public void ComposeStages()
    {
        string output = Run();
        Assert.That(output, Does.Contain("PsfArea, ScaledColor"));
        Assert.That(Figure(output, "Variable light curves"), Is.Positive);
        Assert.That(Figure(output, "residuals"), Is.EqualTo(1).Within(0.03));
    }

    [Test]
    public void DataFrames()
    {
        string output = Run();
        Assert.That(Figure(output, "Rows"), Is.EqualTo(9000));
        Assert.That(Figure(output, "Mean u"), Is.EqualTo(1.5).Within(4).Percent);
        Assert.That(output, Does.Contain(LightCurveColumns.CorrectedFluxErr));
    }

    [Test]
    public void FindVariables()
    {
        string output = Run();
        Assert.That(Figure(output, "scatter after"), Is.LessThan(0.85 * Figure(output, "scatter before")));
        // Most of the objects are so faint that the noise hides a small amplitude.
        Assert.That(Figure(output, "Variables found"), Is.GreaterThan(0.5 * Figure(output, "Variables planted")));
        Assert.That(Figure(output, "False discoveries"), Is.LessThanOrEqualTo(2));
    }

    [Test]
    public void ClassifyVariables()
    {
        string output = Run();
        Assert.That(Figure(output, "all features"), Is.GreaterThan(0.85));
        Assert.That(Figure(output, "χ² and amplitude"), Is.LessThan(0.6));
    }

    [Test]
    public void Alerts()
    {
        string output = Run();
        Assert.That(output, Does.Contain("10000 of 10000"));
        // The r band's A₀ is 1.15 for stars, and 15% more for galaxies, which an alert does not tell apart.
        Assert.That(Figure(output, "faintest alert"), Is.InRange(1.15, 1.15 * 1.15));
        Assert.That(Figure(output, "brightest alert"), Is.GreaterThan(3));
    }

    [Test]
    public void BatchScoring()
    {
        string output = Run();
        Assert.That(output, Does.Contain("Cancelled"));
        Assert.That(Figure(output, "Files kept"), Is.Positive);
        Assert.That(Figure(output, "on resuming"), Is.Positive);
        Assert.That(Figure(output, "in the copy"), Is.EqualTo(20_000 * 30 * 6));
    }

    /// <summary>Runs the sample that the test is named after.</summary>
    private static string Run()
    {
        var start = new ProcessStartInfo("dotnet", [Repository.Program(TestContext.CurrentContext.Test.Name)]);
        start.Environment["DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"] = "1";
        string output = Command.Run(start).Succeeded().Output;
        TestContext.Out.Write(output);
        return output;
    }

    private static double Figure(string output, string label) =>
        double.Parse(
            Regex.Match(output, Regex.Escape(label) + @": (\S+)").Groups[1].Value,
            CultureInfo.InvariantCulture
        );
}
