using MathNet.Numerics.Distributions;
using Microsoft.ML;
using UncleVal.Benchmarks.Accuracy;

namespace UncleVal.Tests.Search;

public class FindVariablesTests
{
    private const int Epochs = 40;

    private readonly MLContext ml = new(seed: 1);

    [Test]
    public void AFlareIsAVariableAndOneCosmicRayIsNot()
    {
        RealCurve[] curves = new PlantedField(objects: 600, Epochs, seed: 2).Generate();
        Add(curves[0], [300]);
        Add(curves[1], [60, 45, 30, 20, 15]);

        VariableTable table = ml.FindVariables(PlantedField.ViewOf(ml, curves));

        Assert.That(table.Objects.Single(row => row.ObjectId == "1").IsVariable, Is.False);
        Assert.That(table.Objects.Single(row => row.ObjectId == "2").Evidence.HasFlag(VariabilityEvidence.OutlierRun));
    }

    [TestCase(0.007, false)]
    [TestCase(0.5, true)]
    public void ScatterIsNoiseIfItIsAsLargeWithinMinutes(double daysApart, bool isVariable)
    {
        RealCurve[] curves = new PlantedField(objects: 600, Epochs, seed: 2).Generate();
        double[] times = [.. Enumerable.Range(0, Epochs).Select(i => 60_000 + (10 * (i / 4)) + (daysApart * (i % 4)))];
        Array.ForEach(curves, curve => curve.Mjd = times);
        var random = new Random(1);
        for (int i = 0; i < Epochs; i++)
        {
            curves[0].Flux[i] += (float)Normal.Sample(random, 0, 10 * curves[0].FluxErr[i]);
            curves[1].Flux[i] += (float)(10 * curves[1].FluxErr[i] * Math.Sin(times[i]));
        }

        VariableTable table = ml.FindVariables(PlantedField.ViewOf(ml, curves));

        Assert.That(table.Objects.Single(row => row.ObjectId == "1").IsVariable, Is.EqualTo(isVariable));
        Assert.That(table.Objects.Single(row => row.ObjectId == "2").IsVariable);
    }

    [Test]
    public void AFileOfNothingButVariablesNeedsAModel()
    {
        IDataView field = PlantedField.ViewOf(ml, new PlantedField(objects: 600, Epochs, seed: 3).Generate());
        RealCurve[] variables =
        [
            .. new PlantedField(objects: 400, Epochs, seed: 3).Generate().Where(curve => curve.Flux[0] > 20_000),
        ];
        var random = new Random(1);
        foreach (RealCurve curve in variables)
        {
            double[] signal = Signals.Draw(Signal.Sinusoid, curve.Mjd, random);
            curve.Flux = [.. curve.Flux.Zip(signal, (flux, wave) => (float)(flux * (1 + (0.4 * wave))))];
        }
        IDataView view = PlantedField.ViewOf(ml, variables);

        Assert.That(
            () => ml.FindVariables(view),
            Throws.TypeOf<UncleValException>().With.Message.Contains("no quiet majority")
        );
        VariableTable table = ml.FindVariables(view, ml.Transforms.Detrend().Fit(field));
        Assert.That(table.Found, Is.EqualTo(variables.Length));
    }

    [Test]
    public void AnObjectWithoutACurveIsListedOnceAsUntestedWhateverTheOrderOfItsRows([Values] bool isReversed)
    {
        const int Measured = 200;
        IDataView curves = PlantedField.ViewOf(ml, new PlantedField(Measured, Epochs, seed: 2).Generate());
        ListedObject[] listed = [new(1, 5, 5), new(9000, double.NaN, double.NaN), new(9000, 10, 20), new(9001, 30, 40)];
        if (isReversed)
            Array.Reverse(listed);
        var options = new VariableSearchOptions { AllObjects = ml.Data.LoadFromEnumerable(listed) };

        VariableTable table = ml.FindVariables(curves, options: options);

        Assert.That(table.Tested, Is.EqualTo(Measured));
        Assert.That(
            table.Objects.Skip(Measured).Select(row => (row.ObjectId, row.Ra, row.Dec, row.IsTested)),
            Is.EqualTo([("9000", 10.0, 20.0, false), ("9001", 30.0, 40.0, false)])
        );
    }

    /// <summary>Adds so many reported errors to consecutive measurements.</summary>
    private static void Add(RealCurve curve, float[] sizes)
    {
        const int Start = 10;
        for (int i = 0; i < sizes.Length; i++)
            curve.Flux[Start + i] += sizes[i] * curve.FluxErr[Start + i];
    }

    private sealed record ListedObject(long ObjectId, double Ra, double Dec);
}
