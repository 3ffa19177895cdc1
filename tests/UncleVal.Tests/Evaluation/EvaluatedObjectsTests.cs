using Microsoft.ML;
using UncleVal.Tests.Rows.Objects;

namespace UncleVal.Tests.Evaluation;

/// <summary>Which light curves an evaluation takes.</summary>
public class EvaluatedObjectsTests : EvaluationFixture
{
    [Test]
    public void TheResultDoesNotDependOnTheOrderOfRowsOrOnRanks()
    {
        // A star that varies in r alone must leave g too, wherever that row is.
        CurveRow[] rows = [.. ConstantStars.Generate(600, 20, (_, _) => 1.3)];
        foreach (CurveRow row in rows.Where(row => row.ObjectId < 30 && row.Band == "r"))
        {
            for (int i = 0; i < row.Flux.Length; i++)
                row.Flux[i] *= 1 + (0.3f * MathF.Sin(i / 3f));
        }
        string Json(IEnumerable<CurveRow> some, Cluster? cluster) =>
            ML.EvaluateCalibration(View(some), Scaling(View(some), 1.3f), AllSplits with { Cluster = cluster })
                .ToJson();
        IEnumerable<long> Trainable() =>
            TrainableCounts.Read(View(rows), new UncleCalibrateOptions()).Select(count => count.ConstantMeasurements);

        string inOrder = Json(rows, null);
        long[] trainable = [.. Trainable()];
        new Random(1).Shuffle(rows);
        Assert.That(Json(rows, null), Is.EqualTo(inOrder));
        Assert.That(Trainable(), Is.EqualTo(trainable));
        Assert.That(
            ThreadRanks.Run(3, cluster => Json(rows.Skip(400 * cluster.Rank).Take(400), cluster)),
            Is.All.EqualTo(inOrder)
        );
    }

    [Test]
    public void AHeldOutSetIsTakenWhole()
    {
        IDataView curves = View(ConstantStars.Generate(300, 5, (_, _) => 1));
        var ours = ML.Data.SplitByObject(curves, new SplitBoundaries(0.4, 0.6));
        IDataView[] heldOut =
        [
            ours.TestSet,
            ours.ValidationSet,
            Scaling(curves, 1).Transform(ours.TestSet),
            ML.Data.TrainTestSplit(curves, 0.5, "ObjectId").TestSet,
            ML.Data.TrainTestSplit(curves, 0.5).TestSet,
            ML.Data.CrossValidationSplit(curves, 3, "ObjectId")[1].TestSet,
        ];
        foreach (IDataView data in heldOut)
        {
            CalibrationMetrics metrics = ML.EvaluateCalibration(data, Scaling(data, 1));
            Assert.That(
                metrics.Unfiltered.LightCurves,
                Is.EqualTo(ML.Data.CreateEnumerable<Reported>(data, true).Count())
            );
            Assert.That(metrics.ToString(), Does.Contain("the held-out set").And.Not.Contain("flatter"));
        }

        var chosen = new EvaluationOptions { Split = DataSplit.Test };
        Assert.That(ML.EvaluateCalibration(ours.TestSet, options: chosen).Split, Is.EqualTo(DataSplit.Test));
    }

    [Test]
    public void OtherDataIsSplitAndTheResultSaysSo()
    {
        IDataView curves = View(ConstantStars.Generate(300, 5, (_, _) => 1));
        foreach (IDataView data in new[] { curves, ML.Data.TrainTestSplit(curves, 0.2, "ObjectId").TrainSet })
        {
            CalibrationMetrics metrics = ML.EvaluateCalibration(data, Scaling(data, 1));
            Assert.That(metrics.Split, Is.EqualTo(DataSplit.Test));
            Assert.That(metrics.ToString(), Does.Contain("passed over").And.Contain("DataSplit.All"));
        }
    }

    [Test]
    public void TheCutsOfTrainingApply()
    {
        IDataView curves = View(ConstantStars.Generate(120, 5, (_, _) => 1));
        EvaluationOptions options = Everything with
        {
            Cuts = new TrainingCuts { Bands = ["r"], MaxMagnitude = 19 },
        };
        CalibrationMetrics metrics = ML.EvaluateCalibration(curves, options: options);
        Assert.That(
            metrics.ByBandAndMagnitude.Select(cell => cell.Name),
            Is.EqualTo(new[] { "r, 17-18 mag", "r, 18-19 mag" })
        );
        Assert.That(metrics.Unfiltered.LightCurves, Is.EqualTo(40));
    }

    [TestCase(VariabilityFilter.None, 4)]
    [TestCase(VariabilityFilter.Classic, 6)]
    public void ARecommendedFlagRemovesItsMeasurementsExceptUnderTheClassicFilter(VariabilityFilter filter, int kept)
    {
        using var folder = new TempFolder();
        IEnumerable<string> rows = Enumerable
            .Range(0, 6)
            .Select(i => $"1,r,{60000 + i},{i},{1000 + (i % 2)},100,{i < 2}");
        File.WriteAllLines(
            folder["flat.csv"],
            ["objectId,band,midpointMjdTai,visit,psfFlux,psfFluxErr,pixelFlags_edge", .. rows]
        );
        IDataView curves = ML.Data.LoadLightCurves(folder["flat.csv"]);
        EvaluationOptions options = AllSplits with { VariabilityFilter = filter };
        Assert.That(ML.EvaluateCalibration(curves, options: options).Overall.Measurements, Is.EqualTo(kept));
    }
}
