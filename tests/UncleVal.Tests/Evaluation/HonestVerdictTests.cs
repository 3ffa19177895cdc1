using System.Text.Json;
using Microsoft.ML;

namespace UncleVal.Tests.Evaluation;

public class HonestVerdictTests : EvaluationFixture
{
    [Test]
    public void RightErrorsMakeOneCurveInAThousandLookVariable()
    {
        IDataView curves = View(ConstantStars.Generate(15_000, 6, (_, _) => 1));
        CalibrationMetrics metrics = ML.EvaluateCalibration(curves, options: Everything);
        Assert.That(metrics.Unfiltered.LookVariableBefore, Is.EqualTo(0.001).Within(0.0005));
        Assert.That(metrics.Unfiltered.Gain, Is.Null);
        Assert.That(metrics.HasExcessVariables, Is.False);
    }

    [Test]
    public void TheFilterCannotHideTheBrightStarsThatShareATrend()
    {
        CalibrationMetrics metrics = ML.EvaluateCalibration(View(FieldWithTrend()), options: AllSplits);

        // The stars that are left give a perfect width, and only the figures of all curves show the fault.
        UnfilteredCell bright = metrics.UnfilteredByMagnitude[0];
        Assert.That(metrics.Miscalibrated, Is.Empty);
        Assert.That(metrics.Overall.Verdict, Is.EqualTo(CalibrationVerdict.Calibrated));
        Assert.That(bright.LookVariableBefore, Is.EqualTo(0.2).Within(0.01));
        Assert.That(bright.RemovedFraction, Is.EqualTo(0.2).Within(0.03));
        Assert.That(metrics.UnfilteredByMagnitude.Where(cell => cell.HasExcessVariables), Is.EqualTo(new[] { bright }));
        Assert.That(metrics.IsCalibrated, Is.False);
        Assert.That(
            metrics.ToSummary(),
            Does.StartWith("The reported errors fit the quiet stars, but")
                .And.Contain("17-18 mag (20%)")
                .And.Contain("Detrend()")
        );

        JsonElement json = JsonDocument.Parse(metrics.ToJson()).RootElement;
        Assert.That(json.GetProperty("hasExcessVariables").GetBoolean());
        Assert.That(
            json.GetProperty("unfilteredByMagnitude")[0].Number("removedFraction"),
            Is.EqualTo(bright.RemovedFraction)
        );

        EvaluationOptions lenient = AllSplits with { MaxVariableFraction = 0.3 };
        Assert.That(ML.EvaluateCalibration(View(FieldWithTrend()), options: lenient).IsCalibrated);
    }

    [Test]
    public void TrueVariablesAmongFewStarsAreSeldomCalledAnExcess()
    {
        // Three stars in a hundred vary, each in all its bands, and a magnitude bin holds twenty stars.
        bool IsAccused(int seed)
        {
            var random = new Random(seed);
            List<CurveRow> rows = ConstantStars.Generate(120, 5, (_, _) => 1, seed, ["g", "r", "i", "z"]);
            HashSet<int> variables = [.. Enumerable.Range(0, 120).Where(_ => random.NextDouble() < 0.03)];
            foreach (CurveRow row in rows.Where(row => variables.Contains((int)row.ObjectId)))
                row.Flux[0] += 20 * row.FluxErr[0];
            return ML.EvaluateCalibration(View(rows), options: Everything).HasExcessVariables;
        }
        Assert.That(Enumerable.Range(0, 50).Count(IsAccused), Is.AtMost(1));
    }

    [Test]
    public void ADetrendedFluxIsTheOneThatIsJudged([Values] bool isCalibratedAfter)
    {
        IDataView curves = View(FieldWithTrend());
        static void Detrend(Reported row, Detrended added)
        {
            added.DetrendedFlux = [.. row.Flux.Select((flux, i) => flux - Trend(row.ObjectId, i))];
            added.DetrendedFluxErr = row.FluxErr;
        }
        IEstimator<ITransformer> pipeline = ML.Transforms.CustomMapping<Reported, Detrended>(Detrend, null);
        if (isCalibratedAfter)
        {
            var inputs = new InputColumnNames { Flux = "DetrendedFlux", FluxErr = "DetrendedFluxErr" };
            pipeline = pipeline.Append(ML.Transforms.UncleCalibrate(new() { InputColumns = inputs, MaxSteps = 1 }));
        }

        ITransformer model = pipeline.Fit(curves);
        CalibrationMetrics metrics = ML.EvaluateCalibration(curves, model, AllSplits);
        UnfilteredCell bright = metrics.UnfilteredByMagnitude[0];
        Assert.That(bright.LookVariableBefore, Is.EqualTo(0.2).Within(0.01));
        Assert.That(bright.LookVariableAfter, Is.LessThan(0.02));
        Assert.That(bright.RemovedFraction, Is.LessThan(0.03));
        Assert.That(bright.Gain, Is.GreaterThan(1));
        Assert.That(metrics.IsCalibrated);
        Assert.That(
            ML.EvaluateCalibration(model.Transform(curves), options: AllSplits).ToJson(),
            Is.EqualTo(metrics.ToJson())
        );
    }

    [TestCase(1.0, 1.5f, true, Description = "spoils right errors")]
    [TestCase(1.0, 0.87f, true, Description = "spoils right errors, though the log score rises")]
    [TestCase(1.3, 0.8f, true, Description = "makes wrong errors worse")]
    [TestCase(2.0, 1.5f, false, Description = "helps, but not enough")]
    public void AModelThatDoesHarmIsCalledWorse(double trueU, float modelU, bool isWorse)
    {
        IDataView curves = View(ConstantStars.Generate(1500, 20, (_, _) => trueU));
        CalibrationMetrics metrics = ML.EvaluateCalibration(curves, Scaling(curves, modelU), Everything);
        Assert.That(metrics.IsWorseThanReported, Is.EqualTo(isWorse));
        Assert.That(
            metrics.ToSummary().StartsWith("The model is worse than the reported", StringComparison.Ordinal),
            Is.EqualTo(isWorse)
        );
    }

    [Test]
    public void ARightModelIsNeverCalledWorseThoughItsGainIsNegative([Values(5, 8, 30)] int epochs)
    {
        foreach (float u in new[] { 1.1f, 1.2f, 1.3f })
        {
            IDataView curves = View(ConstantStars.Generate(40_000 / epochs, epochs, (_, _) => u));
            CalibrationMetrics metrics = ML.EvaluateCalibration(curves, Scaling(curves, u), Everything);
            Assert.That(metrics.IsCalibrated, $"u = {u}, gain {metrics.Unfiltered.Gain}");
            if (u == 1.1f)
                Assert.That(metrics.Unfiltered.Gain, Is.Negative);
        }
    }

    [Test]
    public void TheGainIsTheSameWithAnyFilterAndNothingWhereTheModelDeclines()
    {
        IDataView curves = View(FieldWithTrend());
        double? Gain(ITransformer model, EvaluationOptions options) =>
            ML.EvaluateCalibration(curves, model, options).Unfiltered.Gain;
        Assert.That(Gain(Scaling(curves, 2), AllSplits), Is.EqualTo(Gain(Scaling(curves, 2), Everything)));
        Assert.That(Gain(Correcting(curves, (err, i) => i % 2 == 0 ? float.NaN : err), Everything), Is.Zero);
    }

    [Test]
    public void AModelThatWritesOverTheReportedErrorsIsStillComparedWithThem()
    {
        IDataView curves = View(ConstantStars.Generate(600, 10, (_, _) => 2));
        ITransformer model = ML
            .Transforms.UncleCalibrate(new() { OutputColumnName = "FluxErr", MaxSteps = 1 })
            .Fit(curves);
        CalibrationCell all = ML.EvaluateCalibration(curves, model, Everything).Overall;
        Assert.That(all.Before.RobustWidth, Is.EqualTo(2).Within(0.1));
        Assert.That(all.After!.RobustWidth, Is.EqualTo(1).Within(0.06));
    }

    /// <summary>A fifth of the brightest stars, whose ids are multiples of 6, rise and fall together.</summary>
    private static float Trend(long id, int epoch) => id % 30 == 0 ? 10_000 * MathF.Sin(epoch / 3f) : 0;

    private static List<CurveRow> FieldWithTrend()
    {
        List<CurveRow> rows = ConstantStars.Generate(1500, 20, (_, _) => 1);
        foreach (CurveRow row in rows)
        {
            for (int i = 0; i < row.Flux.Length; i++)
                row.Flux[i] += Trend(row.ObjectId, i);
        }
        return rows;
    }

    private sealed class Detrended
    {
        public float[] DetrendedFlux { get; set; } = [];

        public float[] DetrendedFluxErr { get; set; } = [];
    }
}
