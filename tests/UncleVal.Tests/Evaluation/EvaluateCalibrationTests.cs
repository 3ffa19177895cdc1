using System.Globalization;
using System.Text.Json;
using Microsoft.ML;
using UncleVal.Splits;

namespace UncleVal.Tests.Evaluation;

public class EvaluateCalibrationTests : EvaluationFixture
{
    [Test]
    public void ACorrectCatalogIsCalibratedInEveryCell([Range(1, 2)] int seed)
    {
        CalibrationMetrics metrics = ML.EvaluateCalibration(View(ConstantStars.Generate(3000, 12, (_, _) => 1, seed)));
        Assert.That(metrics.Miscalibrated, Is.Empty);
        Assert.That(metrics.IsCalibrated);
        Assert.That(metrics.Overall.After, Is.Null);
        Assert.That(
            metrics.Overall.Before.RobustWidth,
            Is.EqualTo(1).Within(4 * metrics.Overall.Before.RobustWidthUncertainty)
        );
    }

    [Test]
    public void SmallCorrectCatalogsSeldomHaveAnyCellAccused()
    {
        int accused = Enumerable
            .Range(0, 200)
            .Count(seed => Evaluate(ConstantStars.Generate(90, 6, (_, _) => 1, seed)).Miscalibrated.Count > 0);
        Assert.That(accused, Is.LessThanOrEqualTo(4));
    }

    [Test]
    public void ItNamesTheOneCellThatPoolingHides()
    {
        CalibrationMetrics metrics = Evaluate(
            ConstantStars.Generate(1200, 20, (band, magnitude) => band == "r" && magnitude < 18 ? 1.25 : 1)
        );
        Assert.That(metrics.Overall.Verdict, Is.EqualTo(CalibrationVerdict.Calibrated));
        Assert.That(
            metrics.ByBandAndMagnitude.Intersect(metrics.Miscalibrated).Select(cell => cell.Name),
            Is.EqualTo(new[] { "r, 17-18 mag" })
        );
        Assert.That(metrics.IsCalibrated, Is.False);
        Assert.That(
            metrics.ToString(),
            Does.StartWith("The reported errors are miscalibrated").And.Contain("r, 17-18 mag (1.2")
        );
    }

    [Test]
    public void AnyPipelineThatAddsCorrectedErrorsIsAModelAndSoIsItsOutput()
    {
        IDataView curves = View(ConstantStars.Generate(600, 20, (_, _) => 2));
        ITransformer model = Correcting(curves, (err, _) => 2 * err);
        CalibrationMetrics metrics = ML.EvaluateCalibration(curves, model, Everything);

        Assert.That(metrics.Overall.Before.Verdict, Is.EqualTo(CalibrationVerdict.ErrorsTooSmall));
        Assert.That(
            metrics.Overall.After!.RobustWidth,
            Is.EqualTo(metrics.Overall.Before.RobustWidth / 2).Within(1e-6)
        );
        Assert.That(metrics.IsCalibrated);
        Assert.That(
            ML.EvaluateCalibration(model.Transform(curves), options: Everything).ToTable(true),
            Is.EqualTo(metrics.ToTable(true))
        );
    }

    [Test]
    public void MeasurementsWithoutACorrectedErrorLeaveBothSides()
    {
        IDataView curves = View(ConstantStars.Generate(30, 10, (_, _) => 1));
        CalibrationMetrics metrics = ML.EvaluateCalibration(
            curves,
            Correcting(curves, (err, i) => i == 3 ? float.NaN : err),
            Everything
        );
        Assert.That(
            (metrics.UncorrectedMeasurements, metrics.Overall.Before.Count, metrics.Overall.After!.Count),
            Is.EqualTo((60, 480, 480))
        );
    }

    [Test]
    public void TheDefaultIsTheTestSplitAndRepeatsCountOnce()
    {
        List<CurveRow> rows = ConstantStars.Generate(400, 5, (_, _) => 1);
        int inTest = rows.Count(row => new ObjectKey(row.ObjectId).Fingerprint >= 0.85 * 4294967296);
        var options = new EvaluationOptions { VariabilityFilter = VariabilityFilter.None };
        CalibrationCell overall = ML.EvaluateCalibration(View([.. rows, .. rows.Take(300)]), options: options).Overall;
        Assert.That((overall.LightCurves, overall.Measurements), Is.EqualTo((inTest, 5 * inTest)));
    }

    [Test]
    public void ATrainedModelBringsItsOwnSplitsAndColumnNames()
    {
        List<CurveRow> rows = ConstantStars.Generate(600, 10, (_, _) => 1.5);
        IDataView curves = ML
            .Transforms.CopyColumns("F", "Flux")
            .Append(ML.Transforms.DropColumns("Flux"))
            .Fit(View(rows))
            .Transform(View(rows));
        var training = new UncleCalibrateOptions
        {
            Splits = new(0.4, 0.5),
            InputColumns = new() { Flux = "F" },
            OutputColumnName = "Sigma",
            MaxSteps = 5,
        };
        ITransformer chain = ML
            .Transforms.CopyColumns("Spare", "F")
            .Append(ML.Transforms.UncleCalibrate(training))
            .Fit(curves);

        CalibrationMetrics metrics = ML.EvaluateCalibration(
            curves,
            chain,
            new EvaluationOptions { VariabilityFilter = VariabilityFilter.None }
        );
        Assert.That(
            metrics.Overall.LightCurves,
            Is.EqualTo(rows.Count(row => new ObjectKey(row.ObjectId).Fingerprint >= 1u << 31))
        );
        Assert.That(metrics.Overall.After!.RobustWidth, Is.EqualTo(1).Within(0.06));
    }

    [Test]
    public void AStarThatVariesInOneBandIsLeftOutInAll()
    {
        List<CurveRow> rows = ConstantStars.Generate(300, 30, (_, _) => 1.5);
        foreach (CurveRow row in rows.Where(row => row.ObjectId < 20 && row.Band == "r"))
        {
            for (int i = 0; i < row.Flux.Length; i++)
                row.Flux[i] *= 1 + (0.3f * MathF.Sin(i / 3f));
        }
        CalibrationMetrics metrics = ML.EvaluateCalibration(
            View(rows),
            options: new EvaluationOptions { Split = DataSplit.All }
        );
        Assert.That(metrics.VariableLightCurves, Is.InRange(40, 48));
        Assert.That(metrics.Overall.Before.StandardDeviation, Is.EqualTo(1.5).Within(0.03));
    }

    [Test]
    public void TheMagnitudeIsThatOfTheMeanScienceFlux()
    {
        var rows = new[] { 36_308f, 5f, -50f }.Select(
            (flux, id) => new DifferenceRow(id, "r", [-1, 1], [10, 10], [flux - 1, flux + 1])
        );
        EvaluationOptions options = Everything;
        options.MagnitudeBinWidth = 0.3;
        CalibrationMetrics metrics = ML.EvaluateCalibration(ML.Data.LoadFromEnumerable(rows), options: options);
        Assert.That(
            metrics.ByMagnitude.Select(cell =>
                (cell.MagnitudeMin, cell.MagnitudeMax, cell.IsTooFaint, cell.LightCurves)
            ),
            Is.EqualTo(new (double?, double?, bool, long)[] { (19.8, 20.1, false, 1), (null, null, true, 2) })
        );
        Assert.That(metrics.TooLittleData, Has.Count.EqualTo(6));
        Assert.That(metrics.ToString(), Does.StartWith("There is too little data"));
    }

    [Test]
    public void JsonAndTablesIgnoreTheCultureAndSurviveOddValues()
    {
        CurveRow[] rows =
        [
            new(1, "\u001b[2J\"", [5, 5], [1, 1]),
            new(2, "", [1e30f, -1e30f, float.NaN], [1e-30f, 1e-30f, 1]),
        ];
        CalibrationMetrics metrics = Evaluate([.. ConstantStars.Generate(12, 5, (_, _) => 1), .. rows]);
        string json = metrics.ToJson();
        string table = metrics.ToTable(everyCell: true);
        CultureInfo.CurrentCulture = new CultureInfo("")
        {
            NumberFormat =
            {
                NumberDecimalSeparator = ",",
                NumberGroupSeparator = ".",
                NegativeSign = "~",
            },
        };

        Assert.That((metrics.ToJson(), metrics.ToTable(everyCell: true)), Is.EqualTo((json, table)));
        Assert.That(table, Does.Not.Contain('\u001b').And.Not.Contain("NaN"));
        JsonElement odd = JsonDocument.Parse(json).RootElement.GetProperty("byBand")[3];
        Assert.That(odd.GetProperty("band").GetString(), Is.EqualTo(rows[0].Band));
        Assert.That(
            odd.GetProperty("before").GetProperty("robustWidthUncertainty").ValueKind,
            Is.EqualTo(JsonValueKind.Null)
        );
    }

    [Test]
    public void MistakesAreNamed()
    {
        IDataView curves = View([new(1, "r", [1], [1])]);
        ITransformer idle = ML.Transforms.CopyColumns("Copy", "Flux").Fit(curves);
        Assert.That(
            () => ML.EvaluateCalibration(curves, options: Everything),
            Throws.TypeOf<UncleValException>().With.Message.Contain("1 have only one")
        );
        Assert.That(
            () => ML.EvaluateCalibration(View([])),
            Throws.TypeOf<UncleValException>().With.Message.Contain("DataSplit.All")
        );
        Assert.That(
            () => ML.EvaluateCalibration(curves, idle),
            Throws.TypeOf<UncleValException>().With.Message.Contain("CorrectedFluxErr")
        );
        Assert.That(
            () => ML.EvaluateCalibration(curves, options: new() { Tolerance = double.NaN }),
            Throws.ArgumentException
        );
        Assert.That(
            () => ML.EvaluateCalibration(curves, cancellationToken: new(canceled: true)),
            Throws.InstanceOf<OperationCanceledException>()
        );
    }

    private CalibrationMetrics Evaluate(IEnumerable<CurveRow> rows) =>
        ML.EvaluateCalibration(View(rows), options: Everything);

    private sealed record DifferenceRow(long ObjectId, string Band, float[] Flux, float[] FluxErr, float[] ScienceFlux);
}
