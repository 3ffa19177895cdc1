using System.Text.Json;

namespace UncleVal.Cli.Tests.Commands;

public sealed class EvaluateCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    private string Survey => folder["survey"];

    private string Model => folder["model.zip"];

    [OneTimeSetUp]
    public void Train()
    {
        Tool.Run("simulate", "--out", Survey, "--objects", "1500", "--epochs", "12", "--variables", "0.03").Succeeded();
        Tool.Run("train", Survey, "--out", Model, "--max-steps", "30").Succeeded();
    }

    public void Dispose() => folder.Dispose();

    [Test]
    public void TheFiguresAgreeWithDuckDbOnRealData()
    {
        string catalog = Needs.Data("dp1/object_collection/object_lc_5arcs");
        JsonElement bands = Json(
                Tool.Run(
                    "evaluate",
                    catalog,
                    "--split",
                    "all",
                    "--variability-filter",
                    "none",
                    "--flags",
                    "none",
                    "--json"
                )
            )
            .GetProperty("byBand");
        List<object?[]> expected = DuckDb.Query(
            $"""
            with objects as (
                select distinct on (objectId) objectId id, objectForcedSource s from {DuckDb.Quote(
                catalog + "/dataset/Norder*/*/*.parquet"
            )}),
            points as (
                select id, unnest(s.band) band, unnest(s.psfFlux)::double x, unnest(s.psfFluxErr)::double e,
                    unnest(s.midpointMjdTai) t
                from objects),
            weighed as (
                select *, sum(1 / e / e) over curve w, (x - sum(x / e / e) over curve / w) / e r, 1 / e / sqrt(w) a
                from points where isfinite(x) and isfinite(e) and e > 0 window curve as (partition by id, band)),
            whitened as (
                select band, r - a * first(r) over curve / (1 + first(a) over curve) z
                from weighed window curve as (partition by id, band order by t) qualify row_number() over curve > 1)
            select count(*)::double, 1.4826 * median(abs(z)), stddev_pop(z), avg(z * z), avg((abs(z) <= 2)::int)
            from whitened group by band order by strpos('ugrizy', band)
            """
        );

        string[] keys = ["count", "robustWidth", "standardDeviation", "reducedChiSquared", "coverage2Sigma"];
        Assert.That(
            bands.EnumerateArray().Select(band => keys.Select(key => band.GetProperty("before").Number(key))),
            Is.EqualTo(expected).Within(1e-4).Percent
        );
    }

    [Test]
    public void ItPrintsOneScreenAndWritesTheReportAndFigures()
    {
        Command run = Tool.Run(
                "evaluate",
                Survey,
                "--model",
                Model,
                "--report",
                folder["r.html"],
                "--figures",
                folder["figures"]
            )
            .Succeeded();
        Assert.That(
            run.Output,
            Does.StartWith("The corrected errors are calibrated")
                .And.Contain("the test split")
                .And.Contain("'uncleval score'")
        );
        Assert.That(run.Output.Split('\n'), Has.Length.AtMost(26).And.None.Contain("Epps-Pulley"));
        Assert.That(
            run.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries),
            Is.All.EndsWith("...")
        );
        Assert.That(
            File.ReadAllText(folder["r.html"]),
            Does.Contain("<h1>Calibration of survey by model.zip</h1>").And.Contain("Reading the catalog")
        );
        Assert.That(folder["figures/width-by-magnitude.svg"], Does.Exist);

        Command again = Tool.Run("evaluate", Survey, "--report", folder["r.html"]);
        Assert.That((again.ExitCode, again.Output), Is.EqualTo((1, "")));
        Assert.That(again.Error, Does.Contain("--overwrite"));
    }

    [Test]
    public void SeveralModelsAreRankedOnTheObjectsThatPassTheCuts()
    {
        string copy = folder["copy.zip"];
        File.Copy(Model, copy);
        JsonElement result = Json(
            Tool.Run("evaluate", Survey, "--model", Model, "--model", copy, "--max-magnitude", "22", "--json")
        );

        JsonElement second = result.GetProperty("ranking")[1];
        Assert.That(result.GetProperty("model").GetString(), Is.EqualTo(copy));
        Assert.That(
            second.Number("gain"),
            Is.GreaterThan(0).And.EqualTo(result.GetProperty("unfiltered").Number("gain"))
        );
        Assert.That(second.Number("behindBest"), Is.Zero);
        Assert.That(
            result.GetProperty("byMagnitude").EnumerateArray().Last().Number("magnitudeMax"),
            Is.InRange(22, 23)
        );
    }

    [Test]
    public void ThreeRanksPrintWhatOneProcessDoes()
    {
        string[] arguments = ["evaluate", Survey, "--model", Model, "--every-cell", "--report"];
        Command ranks = Command.Run(
            Needs.Program("mpiexec"),
            ["-n", "3", "dotnet", Repository.Program("UncleVal.Cli"), .. arguments, folder["3.html"]]
        );
        Assert.That(
            ranks.Succeeded().Output,
            Is.EqualTo(Tool.Run([.. arguments, folder["1.html"]]).Succeeded().Output)
        );
        Assert.That(File.ReadAllText(folder["3.html"]), Is.EqualTo(File.ReadAllText(folder["1.html"])));
    }

    [TestCase(2, "half", "--split", "half")]
    [TestCase(2, "tolerance", "--tolerance", "0")]
    [TestCase(2, "--figures", "--figure-format", "png")]
    [TestCase(1, "absent.zip", "--model", "absent.zip")]
    public void AMistakeGetsOneMessage(int exitCode, string cause, params string[] options)
    {
        Command run = Tool.Run(["evaluate", Survey, .. options]);
        Assert.That((run.ExitCode, run.Output), Is.EqualTo((exitCode, "")));
        Assert.That(run.Error, Does.StartWith("error: ").And.Contain(cause).And.Not.Contain("   at "));
    }

    [Test]
    public void AReportNeverReplacesAnInput()
    {
        byte[] before = File.ReadAllBytes(Model);
        Assert.That(
            Tool.Run("evaluate", Survey, "--model", Model, "--report", Model, "--overwrite").ExitCode,
            Is.EqualTo(1)
        );
        Assert.That(File.ReadAllBytes(Model), Is.EqualTo(before));
    }

    private static JsonElement Json(Command run) => JsonSerializer.Deserialize<JsonElement>(run.Succeeded().Output);
}
