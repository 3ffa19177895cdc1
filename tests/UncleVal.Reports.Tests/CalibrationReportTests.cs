using System.Globalization;
using System.Xml.Linq;
using SkiaSharp;

namespace UncleVal.Reports.Tests;

public class CalibrationReportTests
{
    internal static readonly string[] EveryFigure =
    [
        "width-by-magnitude",
        "corrected-width-by-magnitude",
        "variables-by-magnitude",
        "rejected-curves",
        "z-histograms",
        "z-by-magnitude",
        "u-by-magnitude",
        "per-curve-scores",
        "width-by-seeing",
        "width-by-sky",
        "width-by-detector",
        "width-by-visit",
        "feature-importance",
        "training-curve",
    ];

    [Test]
    public void ATrainedModelGetsEveryFigureAsSvg()
    {
        using var folder = new TempFolder();
        IReadOnlyList<string> paths = Surveys.Trained.SaveFigures(folder["new"]);
        Assert.That(paths.Select(Path.GetFileNameWithoutExtension), Is.EqualTo(EveryFigure));
        Assert.That(paths.Select(path => XElement.Load(path).Name.LocalName), Is.All.EqualTo("svg"));
        Assert.That(
            XElement.Load(paths[0]).Descendants().Select(e => e.Value),
            Is.SupersetOf(new[] { "u", "y", "Reported errors", "Corrected errors" })
        );
    }

    [Test]
    public void PngFiguresHoldTheBandsColours()
    {
        Needs.That(SKFontManager.Default.FontFamilyCount > 0, "Needs a font.");
        using var folder = new TempFolder();
        using SKBitmap image = SKBitmap.Decode(
            Surveys.Report(ConstantStars.Generate(60, 10, (_, _) => 1)).SaveFigures(folder.Path, FigureFormat.Png)[0]
        );
        Assert.That(image.Width, Is.EqualTo(2000));
        Assert.That(
            image.Pixels.ToHashSet(),
            Is.SupersetOf(new[] { SKColor.Parse("#009E73"), SKColor.Parse("#D55E00") })
        );
    }

    [Test]
    public void ThePageOpensWithTheVerdictAndHasCutsAndProvenance()
    {
        string html = Surveys.Trained.Html();
        Assert.That(
            html.IndexOf(Surveys.Trained.Metrics.ToString().Split('\n')[0], StringComparison.Ordinal),
            Is.InRange(0, html.IndexOf("<figure", StringComparison.Ordinal))
        );
        Assert.That(
            html,
            Does.Contain("The worst visits")
                .And.Contain("pixelFlags_cr")
                .And.Contain("Training the model")
                .And.Contain("marginal likelihood")
        );
        Assert.That(html, Does.Not.Match("(src|href)=\"[^#]").And.Not.Match(@"url\([^#]").And.Not.Contain("NaN"));
    }

    [Test]
    public void WithoutAModelOrAVisitTableThePageSaysWhatIsMissing()
    {
        string html = Surveys.Report(ConstantStars.Generate(60, 10, (_, _) => 2)).Html();
        Assert.That(
            html,
            Does.Contain("The reported errors are miscalibrated")
                .And.Contain("No model was given")
                .And.Contain("no figure of the seeing")
        );
        Assert.That(html, Does.Not.Contain("Corrected errors"));
    }

    [Test]
    public void DegenerateCatalogsStillGiveAPage([Range(0, 3)] int kind)
    {
        List<CurveRow> rows = kind switch
        {
            0 => [new(1, "r", [1, 2], [1, 1])],
            1 => ConstantStars.Generate(12, 5, (_, _) => 0),
            2 => ConstantStars.Generate(12, 5, (_, _) => 1e20),
            _ => ConstantStars.Generate(
                6,
                3,
                (_, _) => 1,
                bands: [.. Enumerable.Range(0, 40).Select(i => $"filter number {i}")]
            ),
        };
        Assert.That(
            Surveys.Report(rows).Html(),
            Does.Contain("id=\"per-curve-scores\"").And.Not.Contain("NaN").And.Not.Contain("Infinity")
        );
    }

    [Test]
    public void ThePageIsTheSameInAnyCultureAndOrderOfRows()
    {
        List<CurveRow> rows = ConstantStars.Generate(1500, 4, (_, _) => 1.2);
        string html = Surveys.Report(rows).Html();
        CultureInfo.CurrentCulture = new CultureInfo("")
        {
            NumberFormat =
            {
                NumberDecimalSeparator = ",",
                NumberGroupSeparator = ".",
                NegativeSign = "~",
            },
        };
        Assert.That(Surveys.Report(Enumerable.Reverse(rows)).Html(), Is.EqualTo(html));
    }

    [Test]
    public void NothingIsReplacedUnasked()
    {
        using var folder = new TempFolder();
        CalibrationReport report = Surveys.Report(ConstantStars.Generate(6, 3, (_, _) => 1));
        string taken = folder["z-histograms.svg"];
        File.WriteAllText(taken, "mine");

        Assert.That(() => report.Save(taken), Throws.TypeOf<UncleValException>());
        Assert.That(() => report.SaveFigures(folder.Path), Throws.TypeOf<UncleValException>());
        Assert.That(Directory.GetFiles(folder.Path).Select(File.ReadAllText), Is.EqualTo(new[] { "mine" }));
        report.SaveFigures(folder.Path, overwrite: true);
        Assert.That(File.ReadAllText(taken), Does.StartWith("<svg"));
    }
}
