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

        VariableTable table = Search(curves);

        Assert.That(table.Objects.Single(row => row.ObjectId == "1").IsVariable, Is.False);
        Assert.That(table.Objects.Single(row => row.ObjectId == "2").Evidence.HasFlag(VariabilityEvidence.OutlierRun));
    }

    [Test]
    public void NineConstantStarsWithWrongErrorsDoNotVary()
    {
        RealCurve[] curves = PlantedSignals.Field(objects: 9, Epochs, seed: 1, perNight: 2, nightNoise: 1);
        foreach (RealCurve curve in curves)
            curve.FluxErr = Array.ConvertAll(curve.FluxErr, error => error / 2);

        VariableTable table = ml.FindVariables(PlantedField.ViewOf(ml, curves));

        Assert.That((table.Tested, table.Found), Is.EqualTo((9, 0)));
        Assert.That(table.Noise, Does.Contain("left free"));
    }

    [Test]
    public void AFileOfNothingButFaintPulsatorsIsNotTakenForAQuietField()
    {
        RealCurve[] curves = PlantedSignals.Field(objects: 40, epochs: 60, seed: 3);
        double PeriodOf(long id) => 0.5 + (0.0101 * id);
        foreach (RealCurve curve in curves)
            PlantedSignals.Add(curve, i => 4 * double.SinPi(2 * curve.Mjd[i] / PeriodOf(curve.ObjectId)));

        VariableTable table = ml.FindVariables(PlantedField.ViewOf(ml, curves));

        Assert.That(table.Objects.Count(row => row.Kind == VariabilityKind.Periodic), Is.AtLeast(36));
        Assert.That(table.Noise, Does.Contain("no quiet majority"));
    }

    [Test]
    public void TheLimitOnTheAmplitudeCoversDipsThatAreNotListed()
    {
        RealCurve[] curves = PlantedSignals.Field(objects: 100, Epochs, seed: 4);
        RealCurve star = curves.MaxBy(curve => curve.Flux[0])!;
        PlantedSignals.Add(star, i => i == 7 ? -30 : 0);
        double truth = 30 * star.FluxErr[0] / star.Flux[0] / Math.Sqrt(Epochs);

        ObjectVariability row = Search(curves).Objects.Single(row => row.ObjectId == $"{star.ObjectId}");

        Assert.That(row.IsUpperLimit);
        Assert.That(row.Amplitude, Is.InRange(truth, 2 * truth));
    }

    [Test]
    public void AnObjectWithoutACurveIsListedOnceAsUntestedWhateverTheOrderOfItsRows([Values] bool isReversed)
    {
        const int Measured = 200;
        IDataView curves = PlantedField.ViewOf(ml, new PlantedField(Measured, Epochs, seed: 2).Generate());
        ListedObject[] listed = [new(1, 5, 5), new(9000, double.NaN, double.NaN), new(9000, 10, 20), new(9001, 30, 40)];
        if (isReversed)
            Array.Reverse(listed);
        var options = new VariableSearchOptions
        {
            FindsPeriods = false,
            AllObjects = ml.Data.LoadFromEnumerable(listed),
        };

        VariableTable table = ml.FindVariables(curves, options: options);

        Assert.That(table.Tested, Is.EqualTo(Measured));
        Assert.That(
            table.Objects.Skip(Measured).Select(row => (row.ObjectId, row.Ra, row.Dec, row.IsTested)),
            Is.EqualTo([("9000", 10.0, 20.0, false), ("9001", 30.0, 40.0, false)])
        );
    }

    private VariableTable Search(RealCurve[] curves) =>
        ml.FindVariables(PlantedField.ViewOf(ml, curves), options: new() { FindsPeriods = false });

    /// <summary>Adds so many reported errors to consecutive measurements.</summary>
    private static void Add(RealCurve curve, float[] sizes)
    {
        const int Start = 10;
        for (int i = 0; i < sizes.Length; i++)
            curve.Flux[Start + i] += sizes[i] * curve.FluxErr[Start + i];
    }

    private sealed record ListedObject(long ObjectId, double Ra, double Dec);
}
