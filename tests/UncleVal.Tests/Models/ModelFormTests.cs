using System.Text.Json;
using Microsoft.ML;
using UncleVal.Calibration;
using UncleVal.Expressions;
using UncleVal.Fitting;
using UncleVal.Models;
using UncleVal.Photometry;
using UncleVal.Tests.Training;
using UncleVal.Training;
using UncleVal.Training.LibTorch;
using static TorchSharp.torch;

namespace UncleVal.Tests.Models;

public sealed class ModelFormTests
{
    [TestCase("magnitudeFloor", ModelType.MagnitudeFloor)]
    [TestCase("magnitudeFloor", ModelType.MagnitudeFloorPerBand)]
    [TestCase("quadrature", ModelType.Quadrature)]
    [TestCase("polynomial", ModelType.Polynomial)]
    public void AClosedFormIsThePythonProjects(string name, ModelType type)
    {
        JsonElement expected = Expected
            .Cases("closed-form-models")
            .Single(c => c.GetProperty("model").ValueEquals(name));
        double[] given =
        [
            .. expected.GetProperty("parameters").EnumerateObject().Select(parameter => parameter.Value.GetDouble()),
        ];
        var spec = new ModelSpec(type, ImageKind.Direct, ["r"], [], 0, [], FluxCut: 1000);
        var model = new Model(spec, new ParameterSet(seed: 0));
        double[] stored = type switch
        {
            ModelType.Quadrature => [.. given[..3].Select(value => Math.Log(value)), Math.Log(given[3] / spec.FluxCut)],
            ModelType.Polynomial => [.. given[..6], Math.Log(given[6] / spec.FluxCut)],
            _ => [(given[0] / 0.01) - 1],
        };
        model.Parameters.Assign([.. stored.Select(value => (float)value)]);

        float[] Column(string column) =>
            column == LightCurveColumns.Band
                ? new float[5]
                :
                [
                    .. expected
                        .Numbers(column == LightCurveColumns.Flux ? "flux" : "err")
                        .Select(value => (float)value),
                ];
        float[][] results = new VectorProgram([model.Formula.U, .. model.Formula.Terms.Select(term => term.Value)]).Run(
            Column,
            5
        );
        Assert.That(results[0], Is.EqualTo(expected.Numbers("u")).Within(2e-4).Percent);
        Assert.That(
            results[1..].Select(term => term[0]),
            Is.EqualTo(given).Within(2e-4).Percent,
            "The printed quantities are the physical ones."
        );
    }

    [Test]
    public void TheMagnitudeFloorOfADifferenceFluxIsTakenAtTheScienceFlux()
    {
        var model = new Model(
            new ModelSpec(ModelType.MagnitudeFloor, ImageKind.Difference, ["r"], [], 0, []),
            new ParameterSet(seed: 0)
        );
        float u = new VectorProgram([model.Formula.U]).Run(
            column => [column == LightCurveColumns.ScienceFlux ? 1e5f : 100],
            1
        )[0][0];
        Assert.That(u, Is.EqualTo(double.Hypot(1, 0.01 / (2.5 / Math.Log(10) * 100 / 1e5))).Within(1e-5));
    }

    [Test]
    public void ManagedScoringIsTheTorchSharpForwardPass([Values] ModelType type, [Values] ImageKind image)
    {
        IDataView view = image == ImageKind.Direct ? Fits.Small.View() : Fits.Small.View().AsDifference();
        Model model = Fits.Scrambled(type, view).Trained;
        CurveSet curves = new TrainingSelection(view.Schema, Fits.Brief()).Read(view, seed: 1).Training;

        using var scope = NewDisposeScope();
        var formula = new TorchFormula(model);
        float[] inputs = [.. formula.FixedInputs(curves, measuredFlux: true).SelectMany(column => column)];
        float[] weights = model.Parameters.Flatten();
        (Tensor u, Tensor? shift) = formula.Forward(
            tensor(weights),
            tensor(inputs).reshape(inputs.Length / curves.Measurements, curves.Measurements),
            null
        );

        foreach (int bits in new[] { 128, 256, 512 })
        {
            var compiled = new CompiledModel(model, bits);
            float[] managedU = new float[curves.Measurements];
            float[] managedShift = new float[curves.Measurements];
            foreach ((int c, LightCurve curve) in curves.Curves.Index())
                compiled.Evaluate(curve, managedU.AsSpan(curves.RangeOf(c)), managedShift.AsSpan(curves.RangeOf(c)));
            Assert.That(Fits.Mismatch(managedU, Tensors.Values(u)), Is.LessThan(1e-5), $"{bits} bits");
            if (shift is not null)
            {
                Assert.That(
                    managedShift.Zip(Tensors.Values(shift), (a, b) => Math.Abs(a - b)).Max(),
                    Is.LessThan(1e-5),
                    $"{bits} bits"
                );
            }
        }
    }

    [Test]
    public void AModelSurvivesItsZip([Values] ModelType type)
    {
        IDataView view = Fits.Small.View();
        UncleCalibrateTransformer model = Fits.Scrambled(type, view);
        var loaded = (UncleCalibrateTransformer)model.Reloaded();
        string[] columns = model.Model.ShiftsFlux
            ? [LightCurveColumns.U, LightCurveColumns.CorrectedFlux]
            : [LightCurveColumns.U];
        foreach (string column in columns)
            Assert.That(Fits.Mismatch(loaded.Scores(view, column), model.Scores(view, column)), Is.Zero);
        Assert.That(loaded.Summary.ModelType, Is.EqualTo(type));
        Assert.That(
            loaded.Summary.Quantities.Select(q => (q.Band, q.Name, q.Value)),
            Is.EqualTo(model.Summary.Quantities.Select(q => (q.Band, q.Name, q.Value)))
        );
    }

    [Test]
    public void EveryModelTrainsWithEveryLoss([Values] ModelType type, [Values] LossType loss)
    {
        UncleCalibrateOptions options = Fits.Brief(type, loss) with
        {
            Softening = loss == LossType.MarginalLikelihood ? null : 20,
            FluxShift = ModelForm.Of(type).CanShiftFlux,
            ValidationSet = Fits.Small.View(),
            BatchSize = Fits.Small.Count / 2,
            MaxSteps = 10,
            LearningRate = 0.01,
            Penalty = 0.001,
        };
        UncleCalibrateTransformer model = options.Fit();
        Assert.That(model.Summary.History[^1].ValidationLoss, Is.LessThan(model.Summary.History[0].ValidationLoss));
        Assert.That(Array.TrueForAll(model.Scores(Fits.Small.View()), u => u is > 0 and < float.PositiveInfinity));
    }
}
