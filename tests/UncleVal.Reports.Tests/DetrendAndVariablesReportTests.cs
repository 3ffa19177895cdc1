using Microsoft.ML;

namespace UncleVal.Reports.Tests;

public class DetrendAndVariablesReportTests
{
    private const string Band = "<i>g";
    private const string VariableId = "<b>0&";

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
    public void ASearchsPageDrawsThePlantedVariableAndEscapesNames()
    {
        string page = VariablesPage(Field(stars: 60, epochs: 20, amplitude: 0.3));
        Assert.That(page, Does.Contain("1 of 60 tested objects vary"));
        Assert.That(page, Does.Contain("id=\"p-values\"").And.Contain("id=\"amplitude-by-magnitude\""));
        Assert.That(page, Does.Contain("<td>&lt;b&gt;0&amp;</td>").And.Contain(">&lt;b&gt;0&amp;: "));
        Assert.That(page, Does.Contain("&lt;i&gt;g").And.Not.Contain("<i>").And.Not.Contain("<b>"));
    }

    [Test]
    public void ASearchThatFindsNothingShowsTheNearestMisses()
    {
        string page = VariablesPage(Field(stars: 60, epochs: 20));
        Assert.That(page, Does.Contain("None of 60 tested objects").And.Contain("id=\"first-unlisted\""));
        Assert.That(page, Does.Not.Contain("id=\"strongest\"").And.Contain("are only rough"));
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

    /// <summary>Stars with 1% noise on shared visits. The first varies by the amplitude.</summary>
    private IDataView Field(int stars, int epochs, double zeroPoints = 0, double amplitude = 0)
    {
        var random = new Random(1);
        double Normal() => Enumerable.Range(0, 12).Sum(_ => random.NextDouble()) - 6;
        double[] gains = [.. Enumerable.Range(0, epochs).Select(_ => 1 + (zeroPoints * Normal()))];
        Star Make(int number)
        {
            double flux = 1e5 * (1 + (0.1 * number));
            double Signal(int epoch) => number == 0 ? amplitude * Math.Sin(0.5 * epoch) : 0;
            return new Star(
                number == 0 ? VariableId : $"star {number}",
                Band,
                [.. gains.Select((gain, epoch) => (float)(flux * (gain + Signal(epoch) + (0.01 * Normal()))))],
                [.. gains.Select(_ => (float)(0.01 * flux))],
                [.. gains.Select((_, epoch) => 60000.0 + epoch)]
            );
        }
        return ml.Data.LoadFromEnumerable(Enumerable.Range(0, stars).Select(Make).ToArray());
    }

    private sealed record Star(string ObjectId, string Band, float[] Flux, float[] FluxErr, double[] Mjd);
}
