using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Xml.Linq;
using Microsoft.ML;
using UncleVal.Reports.Tests.Page;

namespace UncleVal.Reports.Tests;

public class DetrendAndVariablesReportTests
{
    private const string Band = "<i>g";
    private const string VariableId = "=</script><b>0&";

    private readonly MLContext ml = new(seed: 1);

    [Test]
    public void ADetrendingsPageShowsTheTermsAndCurvesAndEscapesNames()
    {
        string page = DetrendingPage(Field(stars: 60, epochs: 20, zeroPoints: 0.03));
        Assert.That(page, Does.Contain("Detrending takes the scatter of the brightest stars from"));
        Assert.That(page, Does.Contain("id=\"scatter-by-magnitude\"").And.Contain("id=\"example-curves\""));
        Assert.That(page, Does.Contain(">Zero point<"));
        Assert.That(page, Does.Contain("&lt;i&gt;g").And.Not.Contain("<i>").And.Not.Contain("<b>"));
    }

    [Test]
    public void ADetrendingOfOneShortCurveSaysThatItHasNothingToShow()
    {
        string page = DetrendingPage(Field(stars: 1, epochs: 3));
        Assert.That(page, Does.Contain("No shared trend was found").And.Not.Contain("<svg"));
    }

    [Test]
    public void ASearchsPageCanBeVettedInABrowser()
    {
        // Marks, sorts and filters as a user would, and leaves what it saw in the page's title.
        const string Driver = """
            const press = (key) => dispatchEvent(new KeyboardEvent("keydown", { key }));
            const type = (id, value) => Object.assign(document.getElementById(id), { value }).oninput();
            const text = (selector) => [...document.querySelectorAll(selector)].map((one) => one.textContent).join();
            const isDrawn = (canvas) => canvas.getContext("2d").getImageData(0, 0, 300, 130).data.some(Boolean);
            const seen = [[...document.querySelectorAll("canvas")].filter(isDrawn).length];
            document.querySelector("#headings button").click();
            document.querySelector("#rows tr").click();
            ["k", "r", "ArrowUp"].forEach(press);
            seen.push(text("#name"), text("#rows td:nth-child(2)"));
            type("find", "STAR");
            seen.push(text("#rows td:first-child"));
            type("least", 1e6);
            seen.push(text("#count"));
            type("least", "");
            URL.createObjectURL = (file) => file.text().then((csv) => (document.title = [...seen, csv].join("|")));
            HTMLAnchorElement.prototype.click = () => {};
            press("s");
            """;
        string page = VariablesPage(Field(stars: 150, epochs: 30, amplitude: 0.3));
        string hash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(Driver)));
        using var folder = new TempFolder();
        page = page.Replace("script-src ", $"script-src 'sha256-{hash}' ", StringComparison.Ordinal);
        File.WriteAllText(folder["report.html"], $"{page}<script>{Driver}</script>");

        string dom = BrowserTests.Open(folder, "--window-size=1400,1000", "--virtual-time-budget=5000");

        string[] seen = WebUtility.HtmlDecode(dom.Split("title>")[1]).Split('|');
        Assert.That(dom, Does.Contain("2 of 150 tested objects vary: 2 clean and 0 suspect."));
        Assert.That(dom, Does.Contain("id=\"p-values\"").And.Contain("id=\"amplitude-by-magnitude\""));
        Assert.That(dom, Does.Not.Contain("<i>").And.Not.Contain("<b>"));
        Assert.That(seen[0], Is.AnyOf("6", "7"), "The sky, before, after, any fold, and three neighbours.");
        Assert.That(seen[1..5], Is.EqualTo([VariableId, "kept,rejected", "star 1", "Nothing matches."]));
        Assert.That(seen[5], Does.Contain($"'{VariableId},kept,10,5,").And.Contain("\"star 1\",rejected,10.01,5,"));
    }

    [Test]
    public void ASearchThatFindsNothingShowsTheNearestMisses()
    {
        string page = VariablesPage(Field(stars: 60, epochs: 20));
        Assert.That(page, Does.Contain("0 of 60 tested objects vary").And.Contain("\"isListed\":false"));
    }

    [Test]
    public void AnyObjectCanBePlottedAndAnUnknownOneIsNamed()
    {
        using var folder = new TempFolder();
        IDataView curves = Field(stars: 20, epochs: 40, amplitude: 0.3);

        ml.PlotLightCurve(curves, VariableId, folder["fold.svg"], new PlotOptions { Fold = true });
        ml.PlotLightCurve(curves, "star 7", folder["quiet.svg"], new PlotOptions { Raw = true });

        string fold = XElement.Load(folder["fold.svg"]).Value;
        Assert.That(fold, Does.Contain(VariableId).And.Contain("phase").And.Contain("(mag)").And.Contain("P = "));
        Assert.That(XElement.Load(folder["quiet.svg"]).Value, Does.Contain("star 7").And.Not.Contain("phase"));
        Assert.That(
            () => ml.PlotLightCurve(curves, "star 99", folder["none.svg"]),
            Throws.TypeOf<UncleValException>().With.Message.Contain("'star 99'")
        );
    }

    private string DetrendingPage(IDataView curves)
    {
        using var folder = new TempFolder();
        ml.ReportDetrending(curves, ml.Transforms.Detrend().Fit(curves)).Save(folder["page.html"]);
        return File.ReadAllText(folder["page.html"]);
    }

    private string VariablesPage(IDataView curves)
    {
        using var folder = new TempFolder();
        VariablesReport report = ml.ReportVariables(ml.FindVariables(curves));
        report.Save(folder["page.html"]);
        Assert.That(() => report.Save(folder["page.html"]), Throws.TypeOf<UncleValException>());
        return File.ReadAllText(folder["page.html"]);
    }

    /// <summary>Stars with 1% noise on shared visits. The first two vary by the amplitude.</summary>
    private IDataView Field(int stars, int epochs, double zeroPoints = 0, double amplitude = 0)
    {
        var random = new Random(1);
        double Normal() => Enumerable.Range(0, 12).Sum(_ => random.NextDouble()) - 6;
        double[] gains = [.. Enumerable.Range(0, epochs).Select(_ => 1 + (zeroPoints * Normal()))];
        Star Make(int number)
        {
            double flux = 1e5 * (1 + (0.1 * number));
            double Signal(int epoch) => number < 2 ? amplitude * Math.Sin((0.5 + number) * epoch) : 0;
            return new Star(
                number == 0 ? VariableId : $"star {number}",
                Band,
                10 + (0.01 * number),
                5,
                [.. gains.Select((gain, epoch) => (float)(flux * (gain + Signal(epoch) + (0.01 * Normal()))))],
                [.. gains.Select(_ => (float)(0.01 * flux))],
                [.. gains.Select((_, epoch) => 60000.0 + epoch)]
            );
        }
        return ml.Data.LoadFromEnumerable(Enumerable.Range(0, stars).Select(Make).ToArray());
    }

    private sealed record Star(
        string ObjectId,
        string Band,
        double Ra,
        double Dec,
        float[] Flux,
        float[] FluxErr,
        double[] Mjd
    );
}
