using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Tests.Training;

namespace UncleVal.Tests.Models;

/// <summary>Each model, with its default settings, on a survey whose true u it can express.</summary>
[Long]
public sealed class RecoveryTests
{
    private const double MagPerFlux = 1.0857362;

    private static readonly Dictionary<ModelType, Func<Conditions, double>> TruthOf = new()
    {
        [ModelType.Constant] = _ => 1.4,
        [ModelType.Linear] = c =>
            (1.1 + (0.06 * c.Band))
            * Math.Pow(c.Seeing, 0.3)
            * (c.IsExtended ? 1.2 : 1)
            * Math.Exp(0.8 * ScaledFlux(Flux(c))),
        [ModelType.Mlp] = c =>
            (1.1 + (0.05 * c.Band))
            * (c.IsExtended ? Math.Pow(c.Seeing, 0.8) : 1)
            * (1 + (2 * Math.Pow(ScaledFlux(Flux(c)), 2))),
        [ModelType.MagnitudeFloor] = c => WithFloor(c, 0.02),
        [ModelType.MagnitudeFloorPerBand] = c => WithFloor(c, 0.03 - (0.005 * c.Band)),
        [ModelType.MagnitudeFloorLinear] = c =>
            WithFloor(c, 0.015 + (0.03 * Math.Log10(c.Seeing)) + (c.IsExtended ? 0.015 : 0)),
        [ModelType.MagnitudeFloorMlp] = c => WithFloor(c, c.IsExtended ? 0.03 * Math.Pow(c.Seeing, 2) : 0.015),
        [ModelType.Quadrature] = c =>
            double.Hypot(1.1 + (0.05 * c.Band), double.Hypot((0.02 - (0.002 * c.Band)) * Levelled(c), 100) / Err(c)),
        [ModelType.Polynomial] = c =>
            0.9
            + (0.05 * c.Band)
            + (0.4 * ScaledErr(c))
            + (0.5 * ScaledFlux(Levelled(c)))
            + (3 * Math.Pow(ScaledFlux(Levelled(c)), 2)),
    };

    [Test]
    public void EveryClassicModelHasATruth() =>
        Assert.That(TruthOf.Keys.Append(ModelType.Default), Is.EquivalentTo(Enum.GetValues<ModelType>()));

    [TestCase(ModelType.Constant, 0.01)]
    [TestCase(ModelType.Linear, 0.02)]
    [TestCase(ModelType.Mlp, 0.03, Explicit = true, Reason = "The 300-300-400 network takes a minute.")]
    [TestCase(ModelType.MagnitudeFloor, 0.01)]
    [TestCase(ModelType.MagnitudeFloorPerBand, 0.01)]
    [TestCase(ModelType.MagnitudeFloorLinear, 0.015)]
    [TestCase(ModelType.MagnitudeFloorMlp, 0.03, Explicit = true, Reason = "The 300-300-400 network takes a minute.")]
    [TestCase(ModelType.Quadrature, 0.02)]
    [TestCase(ModelType.Polynomial, 0.02)]
    public void AModelRecoversItsTruth(ModelType type, double tolerance)
    {
        (double rms, UncleCalibrateTransformer model) = Recover(
            new UncleCalibrateOptions { ModelType = type },
            TruthOf[type]
        );
        Assert.That(rms, Is.LessThan(tolerance));
        if (type == ModelType.MagnitudeFloor)
        {
            Assert.That(
                model.Summary.Quantities[0],
                Has.Property("Value").EqualTo(0.02).Within(3).Percent.And.Property("Unit").EqualTo("mag")
            );
        }
    }

    [Test]
    public void ASmallerNetworkRecoversItsTruth([Values(ModelType.Mlp, ModelType.MagnitudeFloorMlp)] ModelType type) =>
        Assert.That(
            Recover(
                new UncleCalibrateOptions
                {
                    ModelType = type,
                    HiddenSizes = [24, 24],
                    LearningRate = 0.02,
                },
                TruthOf[type]
            ).Rms,
            Is.LessThan(0.03)
        );

    /// <summary>
    /// With k = 9 degrees of freedom, one curve's χ² density peaks at k − 2, and its expected KL at an unbiased
    /// variance of 1.
    /// </summary>
    [TestCase(LossType.Chi2Total, 1)]
    [TestCase(LossType.Chi2PerLightCurve, 1.134)]
    [TestCase(LossType.KLTotal, 1)]
    [TestCase(LossType.KLPerLightCurve, 1.054)]
    [TestCase(LossType.EppsPulleyTotal, 1)]
    public void AClassicLossFindsItsKnownOptimum(LossType loss, double bias)
    {
        UncleCalibrateTransformer model = Recover(
            new UncleCalibrateOptions { ModelType = ModelType.Constant, Loss = loss },
            _ => 1.4
        ).Model;
        Assert.That(model.Summary.Quantities[0].Value, Is.EqualTo(1.4 * bias).Within(2).Percent);
    }

    [Test]
    public void TheFluxShiftRemovesABias()
    {
        static float Bias(SyntheticCurve curve, int i) => 5 * MathF.Log10(curve.Seeing[i]) * curve.FluxErr[i];
        List<SyntheticCurve> clean = new SyntheticSurvey { Objects = 500, Truth = Truths.AlreadyRight }.Generate();
        IDataView biased = clean
            .Select(curve => curve with { Flux = [.. curve.Flux.Select((flux, i) => flux + Bias(curve, i))] })
            .ToList()
            .View();
        var options = new UncleCalibrateOptions
        {
            ModelType = ModelType.Linear,
            FluxShift = true,
            Features = ["Seeing"],
        };

        // A shift that is the same throughout a curve is its mean's business, so only the change along the curve
        // counts.
        double left = options
            .Fit(biased)
            .Transform(biased)
            .GetColumn<float[]>(LightCurveColumns.CorrectedFlux)
            .Zip(clean, (corrected, curve) =>
                Math.Pow(
                    (corrected[0] - curve.Flux[0] - corrected[1] + curve.Flux[1])
                        / double.Hypot(curve.FluxErr[0], curve.FluxErr[1]),
                    2
                )
            )
            .Average();
        Assert.That(Math.Sqrt(left), Is.LessThan(0.1), "The bias is 0.43 errors rms.");
    }

    private static (double Rms, UncleCalibrateTransformer Model) Recover(
        UncleCalibrateOptions options,
        Func<Conditions, double> truth
    )
    {
        var survey = new SyntheticSurvey { Objects = 1200, Truth = truth };
        UncleCalibrateTransformer model = options.Fit(survey.Generate().View());

        // The truths are functions of a star's true flux, so the model is asked at that flux.
        List<SyntheticCurve> fresh =
        [
            .. (survey with { Seed = 2, Objects = 300 })
                .Generate()
                .Select(curve =>
                    curve with
                    {
                        Flux = [.. curve.Flux.Select(_ => (float)Math.Pow(10, 0.4 * (31.4 - curve.TrueMagnitude)))],
                    }
                ),
        ];
        double rms = Accuracy.RmsLogError(fresh, model.Transform(fresh.View()).GetColumn<float[]>(LightCurveColumns.U));
        TestContext.Out.WriteLine($"{options.ModelType} {options.Loss}: rms {rms:F4}");
        return (rms, model);
    }

    private static double Flux(Conditions c) => Math.Pow(10, 0.4 * (31.4 - c.Magnitude));

    private static double Err(Conditions c) => Flux(c) / c.SignalToNoise;

    private static double Levelled(Conditions c) =>
        Flux(c) > 1e5 ? Flux(c) : 3000 * (1 + Math.Log(1 + Math.Exp((Flux(c) / 3000) - 1)));

    private static double ScaledFlux(double flux) => Math.Asinh(flux / 2290.87) / Math.Asinh(Math.Pow(10, 3.6));

    private static double ScaledErr(Conditions c) => (Math.Log10(Err(c)) + 1) / 5;

    private static double WithFloor(Conditions c, double floor) =>
        double.Hypot(1, floor * c.SignalToNoise / MagPerFlux);
}
