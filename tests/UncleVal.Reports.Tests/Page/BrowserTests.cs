using System.Text.RegularExpressions;
using SkiaSharp;

namespace UncleVal.Reports.Tests.Page;

public partial class BrowserTests
{
    [Test]
    public void ChromiumDrawsEveryFigure()
    {
        using var folder = new TempFolder();
        Surveys.Trained.Save(folder["report.html"]);
        string dom = Open(folder, "--window-size=1100,1400", "--screenshot=" + folder["page.png"]);
        Assert.That(
            FigureWithSvg().Matches(dom).Select(match => match.Groups[1].Value),
            Is.EquivalentTo(CalibrationReportTests.EveryFigure)
        );

        // Four of the bands' colours, in quantities that only markers and lines give.
        using SKBitmap screen = SKBitmap.Decode(folder["page.png"]);
        Dictionary<SKColor, int> counts = screen.Pixels.CountBy(pixel => pixel).ToDictionary();
        foreach (string colour in new[] { "#0072B2", "#D55E00", "#E69F00", "#CC79A7" })
            Assert.That(counts.GetValueOrDefault(SKColor.Parse(colour)), Is.GreaterThan(50), colour);
    }

    [Test]
    public void MarkupInNamesStaysText()
    {
        string[] bands = ["<b>g</b>", "</svg><hr>", "\"><hr x=\"", "a&amp;\u0001\ud800", "Hα 望", ""];
        CalibrationReport report = Surveys.Report(ConstantStars.Generate(60, 10, (_, _) => 2, bands: bands));
        report.Title = "</title><hr>";
        using var folder = new TempFolder();

        report.Save(folder["report.html"]);
        string dom = Open(folder);
        Assert.That(Regex.Replace(dom, "title=\"[^\"]*\"", ""), Does.Not.Contain("<hr").And.Not.Contain("<b>"));
        Assert.That(
            dom,
            Does.Contain("<th>&lt;b&gt;g&lt;/b&gt;</th>")
                .And.Contain(">Hα 望</text>")
                .And.Contain("<h1>&lt;/title&gt;&lt;hr&gt;</h1>")
        );
    }

    /// <summary>The folder's report.html, as the browser has built it.</summary>
    internal static string Open(TempFolder folder, params string[] more)
    {
        string chromium = Needs.Program("chromium");
        string[] arguments =
        [
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--user-data-dir=" + folder["profile"],
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            "--enable-logging=stderr",
            "--dump-dom",
            .. more,
            new Uri(folder["report.html"]).AbsoluteUri,
        ];
        Command run = Command.Run(chromium, arguments).Succeeded();

        // The page's policy forbids loading anything, so an attempt would show here, as would a malformed figure.
        Assert.That(run.Error, Does.Not.Contain(":CONSOLE"));
        return run.Output;
    }

    [GeneratedRegex("<figure id=\"([^\"]+)\">\\s*<h3>[^<]*</h3>\\s*<svg")]
    private static partial Regex FigureWithSvg();
}
