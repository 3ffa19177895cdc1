using Microsoft.ML;
using Microsoft.ML.Data;

namespace UncleVal.Tests.Detrending;

/// <summary>Detrending as a stage of a pipeline.</summary>
public sealed class DetrendEstimatorTests
{
    private static readonly SyntheticField Field = new() { Visits = 30 };

    /// <summary>Other stars on the same visits.</summary>
    private static readonly SyntheticField Others = Field with { Stars = 50, Seed = 2 };

    private readonly MLContext ml = new(seed: 1);
    private IDataView curves;
    private DetrendTransformer model;

    [OneTimeSetUp]
    public void Fit()
    {
        curves = ml.Data.LoadFromEnumerable(HazyField.Of(Field));
        model = ml.Transforms.Detrend().Fit(curves);
    }

    [Test]
    public void ASavedModelDetrendsOtherStarsOfTheSameVisits()
    {
        IDataView others = ml.Data.LoadFromEnumerable(HazyField.Of(Others));

        ITransformer loaded = SavedAndLoaded(model);

        float[][] detrended = loaded.Detrended(others);
        Assert.That(detrended, Is.EqualTo(model.Detrended(others)));
        Assert.That(
            loaded.Transform(others).GetColumn<float[]>(LightCurveColumns.DetrendedFluxErr),
            Is.EqualTo(model.Transform(others).GetColumn<float[]>(LightCurveColumns.DetrendedFluxErr))
        );
        Assert.That(detrended.Zip(Others.Generate(), HazyField.OverWhiteNoise), Is.All.EqualTo(1).Within(0.1));
    }

    [Test]
    public void ASavedModelDetrendsAnAlertOnAKnownVisitAndLeavesOneOnAnother()
    {
        const float TrueFlux = 100_000;
        using var original = ml.Model.CreatePredictionEngine<Alert, DetrendedAlert>(model);
        using var loaded = ml.Model.CreatePredictionEngine<Alert, DetrendedAlert>(SavedAndLoaded(model));
        foreach (long visit in Others.Generate()[0].Visit)
        {
            var alert = new Alert("r", TrueFlux * HazyField.Transparency(visit), FluxErr: 450, visit);
            DetrendedAlert result = loaded.Predict(alert);
            Assert.That(result, Is.EqualTo(original.Predict(alert)));
            Assert.That(result.DetrendedFlux, Is.EqualTo(TrueFlux).Within(0.3).Percent);
            Assert.That(result.DetrendedFluxErr, Is.EqualTo(1.3 * alert.FluxErr).Within(10).Percent);
        }

        var later = new Alert("r", TrueFlux, FluxErr: 450, Visit: 9999);
        Assert.That(loaded.Predict(later).DetrendedFlux, Is.EqualTo(TrueFlux));
    }

    [Test]
    public void ItComposesBeforeUncleCalibrate()
    {
        var detrended = new InputColumnNames
        {
            Flux = LightCurveColumns.DetrendedFlux,
            FluxErr = LightCurveColumns.DetrendedFluxErr,
        };
        var calibration = ml.Transforms.UncleCalibrate(new UncleCalibrateOptions { InputColumns = detrended });

        ITransformer pipeline = SavedAndLoaded(ml.Transforms.Detrend().Append(calibration).Fit(curves));

        IDataView scored = pipeline.Transform(ml.Data.LoadFromEnumerable(HazyField.Of(Others)));
        IEnumerable<float> errors = scored.GetColumn<float[]>(LightCurveColumns.CorrectedFluxErr).SelectMany(e => e);
        IEnumerable<float> truths = Others.Generate().SelectMany(star => star.FluxErr.Zip(star.TrueU, (e, u) => e * u));
        Assert.That(errors.Zip(truths, (error, truth) => error / truth), Is.All.EqualTo(1).Within(0.1));
    }

    [TestCase(1, "No two stars share a visit")]
    [TestCase(3, "too few")]
    public void WithTooFewStarsToShowATrendItSaysSoAndLeavesTheFluxes(int starsInAVisit, string warning)
    {
        List<FieldCurve> stars = InPointings(
            starsInAVisit == 1 ? HazyField.Of(Field) : Field.Generate(),
            starsInAVisit
        );
        IDataView sparse = ml.Data.LoadFromEnumerable(stars);

        DetrendTransformer fitted = ml.Transforms.Detrend().Fit(sparse);

        Assert.That(fitted.Summary.Warnings, Has.One.Contains(warning));
        Assert.That(fitted.Detrended(sparse), Is.EqualTo(stars.Select(star => star.Flux)));
    }

    [Test]
    public void ThreeStarsInAVisitAreEnoughToLessenAStrongTrend()
    {
        List<FieldCurve> stars = InPointings(HazyField.Of(Field), 3);
        IDataView sparse = ml.Data.LoadFromEnumerable(stars);

        float[][] detrended = ml.Transforms.Detrend().Fit(sparse).Detrended(sparse);

        double before = stars.Select(star => star.Flux).Zip(Field.Generate(), HazyField.OverWhiteNoise).Average();
        double after = detrended.Zip(Field.Generate(), HazyField.OverWhiteNoise).Average();
        TestContext.Out.WriteLine($"Scatter over white noise: {before:F3} before, {after:F3} after");
        Assert.That(after, Is.InRange(1, before));
    }

    [Test]
    public void TheOrderOfTheCurvesDoesNotMatter()
    {
        IDataView reversed = ml.Data.LoadFromEnumerable(Enumerable.Reverse(HazyField.Of(Field)));
        Assert.That(ml.Transforms.Detrend().Fit(reversed).Detrended(curves), Is.EqualTo(model.Detrended(curves)));
    }

    /// <summary>Gives each few stars visits of their own.</summary>
    private static List<FieldCurve> InPointings(List<FieldCurve> stars, int starsInAVisit)
    {
        foreach ((int index, FieldCurve star) in stars.Index())
        {
            int pointing = index / starsInAVisit;
            star.Visit = [.. star.Visit.Select(visit => visit + (1000 * pointing))];
            star.Mjd = [.. star.Mjd.Select(mjd => mjd + (100 * pointing))];
        }
        return stars;
    }

    private ITransformer SavedAndLoaded(ITransformer fitted)
    {
        using var folder = new TempFolder();
        ml.Model.Save(fitted, curves.Schema, folder["model.zip"]);
        return new MLContext().Model.Load(folder["model.zip"], out _);
    }

    private sealed record Alert(string Band, float Flux, float FluxErr, long Visit);

    private sealed record DetrendedAlert
    {
        public float DetrendedFlux { get; set; }

        public float DetrendedFluxErr { get; set; }
    }
}
