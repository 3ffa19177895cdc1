using MathNet.Numerics.Statistics;
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Benchmarks.Accuracy;
using static UncleVal.Tests.Calibration.AccuracyTests;

namespace UncleVal.Tests.Detrending;

/// <summary>Errors are right on every timescale, and signal does not pass for noise.</summary>
public class NoiseModelTests
{
    [Test]
    public void MeansOfSimulatedStarsHaveTheirTrueErrors() => AreMet(SimulatedNoise.ErrorsOfMeans());

    [Test]
    public void SlowDriftsOfATenthOfTheStarsSurvive() => AreMet(SimulatedNoise.SlowDrifts());

    [Test]
    public void PulsatorsThatFillARangeOfBrightnessKeepTheirErrors() => AreMet(SimulatedNoise.BrightnessRanges());

    [Test]
    public void HalfOfACatalogMayVary() => AreMet(SimulatedNoise.HalfVary());

    [Test]
    public void AFewCurvesThatOutgrowTheSampleAreDetrended() =>
        AreMet(SimulatedNoise.FewLongCurves(points: 8000, new DetrendOptions { MaxMeasurements = 60_000 }));

    /// <summary>Such curves fix the law so tightly that the least curvature in it could pass for more terms.</summary>
    [Test]
    [Long]
    public void AThousandEpochsWithStrongTrendsGetTheirTrueErrors()
    {
        var ml = new MLContext(seed: 1);
        IDataView field = PlantedField.ViewOf(ml, new PlantedField(objects: 3000, epochs: 1000, seed: 1).Generate());

        IDataView result = ml.Data.TakeRows(ml.Transforms.Detrend().Fit(field).Transform(field), 100);

        IEnumerable<float> reported = result.GetColumn<float[]>(LightCurveColumns.FluxErr).Select(own => own[0]);
        IEnumerable<float> ours = result.GetColumn<float[]>(LightCurveColumns.DetrendedFluxErr).Select(own => own[0]);
        Assert.That(ours.Zip(reported, (a, b) => a / b).ToArray(), Is.All.InRange(1.2, 2.5));
    }

    [Test]
    public void WhiteNoiseGetsNoSlowTermsAndNoOwnFactors()
    {
        var run = new Detrended(
            new NoisyField
            {
                PerNight = 3,
                Nights = 40,
                ZeroPoints = 0,
            }
                .Draw()
                .Curves
        );
        double[] factors = [.. run.Curves.Zip(run.FluxErr, (curve, errors) => (double)errors[0] / curve.FluxErr[0])];

        Assert.That(run.Result.GetColumn<float>(LightCurveColumns.NightNoise), Is.All.Zero);
        Assert.That(run.Result.GetColumn<float>(LightCurveColumns.SeasonNoise), Is.All.Zero);
        Assert.That(factors.Select(factor => Math.Log(factor / 1.3)).RootMeanSquare(), Is.LessThan(0.03));
    }

    [Test]
    public void AStarThatVariesBetweenItsPairsIsNotTakenForANoisyOne()
    {
        // The pairs are 70 minutes apart, as OGLE's are, in which a period of 0.4 days moves the star by 3 errors.
        (RealCurve[] curves, double[] white) = new NoisyField
        {
            Stars = 300,
            PerNight = 2,
            OwnSpread = 0.15,
        }.Draw();
        double[] times = [.. curves[0].Mjd.Select((time, i) => time + (i % 2 * 0.04))];
        curves = [.. curves.Select(curve => curve with { Mjd = times })];
        float[] quiet = new Detrended(curves).FluxErr[0];
        curves[0].Flux =
        [
            .. curves[0]
                .Flux.Zip(times, (flux, time) => (float)(flux + (4 * white[0] * double.SinPi(2 * time / 0.41)))),
        ];

        Assert.That(new Detrended(curves).FluxErr[0].Median() / quiet.Median(), Is.LessThan(1.3));
    }

    [Test]
    public void TheReportedErrorsCanBeKept()
    {
        var run = new Detrended(
            new NoisyField { Stars = 100 }
                .Draw()
                .Curves,
            new DetrendOptions { KeepReportedErrors = true }
        );

        Assert.That(run.Model.Summary.VisitTerms, Does.Contain("zero point"));
        Assert.That(run.FluxErr, Is.EqualTo(run.Curves.Select(curve => curve.FluxErr)));
        Assert.That(run.Model.Summary.Warnings, Is.Empty);
    }

    [Test]
    public void OneCurveLearnsItsWhiteNoiseFromItsPairs()
    {
        (RealCurve[] curves, double[] white) = new NoisyField
        {
            Stars = 1,
            PerNight = 10,
            Night = 3,
            ZeroPoints = 0,
        }.Draw();
        var run = new Detrended(curves);
        Assert.That(run.FluxErr[0].Median(), Is.EqualTo(white[0]).Within(10).Percent);
    }

    [Test]
    [Long]
    public void CatalinasStarsGetTheirOwnErrorsAndMeans()
    {
        var run = new Detrended(RealSurvey.Catalina);
        AreMet([.. NoiseTargets.OwnWidths(run), .. NoiseTargets.Binned(run)]);
    }

    [Test]
    [Long]
    public void OglesMeansHaveRightErrors() => AreMet(NoiseTargets.Binned(new Detrended(RealSurvey.Ogle)));

    [Test]
    [Long]
    public void ZtfsDriftsSurviveAndItsYearlyMeansMissTheirTargetByNoMoreThanToday()
    {
        var run = new Detrended(RealSurvey.ZtfLong);
        AreMet([.. NoiseTargets.Binned(run), .. SimulatedNoise.SlowDrifts(run)]);
    }

    [Test]
    public void BrightDiaObjectsThatPassTheClassicFilterAreCalibrated()
    {
        const VariabilityFilter Classic = VariabilityFilter.Classic;
        var ml = new MLContext(seed: 1);
        IDataView curves = RealSurvey.Dp1[2].Load(ml);
        var training = new UncleCalibrateOptions { VariabilityFilter = Classic };
        var bright = new EvaluationOptions
        {
            Split = DataSplit.All,
            VariabilityFilter = Classic,
            Cuts = new() { MaxMagnitude = 22.4 },
        };

        CalibrationMetrics metrics = ml.EvaluateCalibration(
            curves,
            ml.Transforms.UncleCalibrate(training).Fit(curves),
            bright
        );

        Assert.That(metrics.Overall.After!.RobustWidth, Is.EqualTo(1).Within(0.2));
    }

    [Test]
    public void RubinsAlertsGetTheWhiteErrorOfTheirPairs() =>
        AreMet([NoiseTargets.PairsWithinNights(new Detrended(RealSurvey.RubinAlerts))]);
}
