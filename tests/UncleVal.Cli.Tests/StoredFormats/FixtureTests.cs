using System.Text.Json;
using Microsoft.ML;

namespace UncleVal.Cli.Tests.StoredFormats;

/// <summary>
/// Files that releases have written open for ever. Never change or remove one: add to them with
/// <see cref="FixtureWriter"/>.
/// </summary>
public class FixtureTests
{
    private static IEnumerable<string> Zips =>
        Directory
            .GetFiles(Fixtures.Root, "*.zip", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Fixtures.Root, path))
            .Order();

    [Test]
    public void EveryModelTypeAndStageHasAFixture() =>
        Assert.That(
            Zips.Select(Path.GetFileNameWithoutExtension),
            Is.SupersetOf(FixtureWriter.All.Select(recipe => recipe.Key))
        );

    [TestCaseSource(nameof(Zips))]
    public void AStoredModelGivesItsStoredScores(string zip)
    {
        string path = Path.Combine(Fixtures.Root, zip);
        ITransformer model = new MLContext().Model.Load(path, out _);
        IDataView curves = Fixtures.CurvesFor(Path.GetFileNameWithoutExtension(zip));
        HasScores(model, curves, Path.ChangeExtension(path, ".json"), tolerance: 2e-5);
        if (model is UncleCalibrateTransformer calibration)
            Assert.That(calibration.Summary.History, Is.Not.Empty);
    }

    [TestCase("v2/DefaultWithVisitsById.zip", true)]
    [TestCase("v2/DefaultWithVisitsByTime.zip", false)]
    public void AStoredModelKeepsItsVisits(string zip, bool hasIds)
    {
        var model = (UncleCalibrateTransformer)new MLContext().Model.Load(Path.Combine(Fixtures.Root, zip), out _);
        Assert.That(model.Summary.VisitScales!.Visits, Is.EqualTo(16));
        Assert.That(model.Summary.VisitScales.Worst[0].Visit.HasValue, Is.EqualTo(hasIds));
    }

    [Test]
    public void AStoredCheckpointResumesToTheModelOfAnUnbrokenRun([Values("v1", "v2", "v3")] string version)
    {
        using var folder = new TempFolder();
        File.Copy(Fixtures.CheckpointOf(version), folder["checkpoint"]);
        List<long> steps = [];
        UncleCalibrateOptions options = Fixtures.CheckpointedRun(folder["checkpoint"], steps.Add) with
        {
            Resume = true,
        };
        HasScores(
            new MLContext(seed: 1).Transforms.UncleCalibrate(options).Fit(Fixtures.Curves()),
            Fixtures.Curves(),
            Fixtures.CheckpointOf(version) + ".json",
            tolerance: 1e-3
        );
        Assert.That(steps[0], Is.EqualTo(11));
    }

    private static void HasScores(ITransformer model, IDataView curves, string path, double tolerance)
    {
        var expected = JsonSerializer.Deserialize<Dictionary<string, float[]>>(File.ReadAllText(path))!;
        Dictionary<string, float[]> actual = Fixtures.Scores(model, curves);
        Assert.That(actual.Keys, Is.SupersetOf(expected.Keys).And.Not.Empty);
        foreach ((string column, float[] values) in expected)
        {
            Assert.That(actual[column], Has.Length.EqualTo(values.Length));
            Assert.That(
                actual[column].Zip(values, (a, b) => Math.Abs(a - b) / Math.Max(1, Math.Abs(b))),
                Is.All.LessThan(tolerance),
                column
            );
        }
    }
}
