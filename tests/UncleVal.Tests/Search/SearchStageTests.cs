using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Benchmarks.Accuracy;

namespace UncleVal.Tests.Search;

/// <summary>The search and the features as stages, on a field of two bands in which star 1 has an event.</summary>
public class SearchStageTests
{
    private const int Objects = 200;
    private const int Epochs = 40;
    private const int PeakEpoch = 25;

    private static readonly VariableSearchOptions WithoutPeriods = new() { FindsPeriods = false };

    private readonly MLContext ml = new(seed: 1);
    private RealCurve[] curves = [];
    private IDataView field = null!;

    [OneTimeSetUp]
    public void Plant()
    {
        RealCurve[] red = PlantedSignals.Field(Objects, Epochs, seed: 1);
        IEnumerable<RealCurve> green = PlantedSignals
            .Field(Objects, Epochs, seed: 2)
            .Zip(red, (own, other) =>
                own with
                {
                    Band = "g",
                    Ra = other.Ra,
                    Dec = other.Dec,
                    Visit = [.. own.Visit!.Select(visit => visit + Epochs)],
                }
            );
        curves = [.. green.Concat(red).OrderBy(curve => curve.ObjectId)];
        foreach (RealCurve curve in curves[..2])
        {
            PlantedSignals.Add(curve, i =>
                0.2 * curve.Flux[0] / curve.FluxErr[0] * Math.Exp(-Math.Pow(i - PeakEpoch, 2) / 12)
            );
        }
        field = PlantedField.ViewOf(ml, curves);
    }

    [Test]
    public void WithASavedModelAnObjectIsAsSignificantAloneAsInItsField([Values(1, 2, 3)] int id)
    {
        VariableTable table = ml.FindVariables(field, options: WithoutPeriods);
        IDataView alone = PlantedField.ViewOf(ml, curves.Where(curve => curve.ObjectId == id));

        ObjectVariability row = ml.FindVariables(alone, Reloaded(table.Model), WithoutPeriods).Objects.Single();

        Assert.That(
            row.Significance,
            Is.EqualTo(table.Objects.Single(own => own.ObjectId == row.ObjectId).Significance).Within(1e-6)
        );
    }

    [Test]
    public void TheStageSaysWhatTheTableSaysWhetherOrNotTheBandsAreJoined([Values] bool joinsBands)
    {
        Dictionary<string, double> table = ml.FindVariables(field, options: WithoutPeriods)
            .Objects.ToDictionary(row => row.ObjectId, row => row.Significance);
        IDataView detrended = ml.Transforms.Detrend().Fit(field).Transform(field);
        IDataView rows = joinsBands ? ml.Data.JoinBands(detrended) : detrended;

        IDataView judged = ml.Transforms.FindVariables(WithoutPeriods).Fit(rows).Transform(rows);

        double[] expected = [.. judged.GetColumn<long>("ObjectId").Select(id => table[$"{id}"])];
        Assert.That(expected, Has.Length.EqualTo(joinsBands ? Objects : 2 * Objects));
        Assert.That(judged.GetColumn<double>("Significance"), Is.EqualTo(expected).Within(1e-6));
    }

    [Test]
    public void ABrokerJudgesOneObjectOfTwoBandsInAPredictionEngine()
    {
        ITransformer stage = Reloaded(ml.Transforms.FindVariables(WithoutPeriods).Fit(field));
        using var engine = ml.Model.CreatePredictionEngine<Alert, Verdict>(stage);
        Alert AlertOf(RealCurve[] bands) =>
            new(
                [.. bands.SelectMany(band => Enumerable.Repeat(band.Band, Epochs))],
                [.. bands.SelectMany(band => band.Mjd)],
                [.. bands.SelectMany(band => band.Flux)],
                [.. bands.SelectMany(band => band.FluxErr)]
            );

        Verdict transient = engine.Predict(AlertOf(curves[..2]));
        Verdict constant = engine.Predict(AlertOf(curves[2..4]));
        Verdict first = engine.Predict(new Alert(["g"], [60_000], [100], [1]));

        Assert.That((transient.IsVariable, transient.Kind), Is.EqualTo((true, "event")));
        Assert.That(transient.EventTime, Is.EqualTo(curves[0].Mjd[PeakEpoch]).Within(1));
        Assert.That((constant.IsVariable, constant.Kind), Is.EqualTo((false, "")));
        Assert.That(first.UntestedReason, Is.EqualTo("too few measurements"));
    }

    [Test]
    public void TheFeaturesAreNamedAndAStockTrainerTakesThem()
    {
        IDataView objects = ml.Data.JoinBands(field);
        IDataView clustered = ml
            .Transforms.FeaturizeLightCurves(findsPeriods: false)
            .Append(ml.Clustering.Trainers.KMeans(numberOfClusters: 2))
            .Fit(objects)
            .Transform(objects);

        VBuffer<ReadOnlyMemory<char>> slots = default;
        clustered.Schema["Features"].GetSlotNames(ref slots);
        int color = slots.DenseValues().Select(name => name.ToString()).ToList().IndexOf("ColorGR");
        double expected = 2.5 * Math.Log10(curves[3].Brightness() / curves[2].Brightness());
        Assert.That(clustered.GetColumn<float[]>("Features").ElementAt(1)[color], Is.EqualTo(expected).Within(0.001));
        Assert.That(clustered.GetColumn<uint>("PredictedLabel").Distinct(), Is.EquivalentTo([1, 2]));
    }

    private ITransformer Reloaded(ITransformer model)
    {
        using var zip = new MemoryStream();
        ml.Model.Save(model, field.Schema, zip);
        return new MLContext().Model.Load(zip, out _);
    }

    private sealed record Alert(string[] Band, double[] Mjd, float[] Flux, float[] FluxErr);

    private sealed class Verdict
    {
        public bool IsVariable { get; set; }
        public string Kind { get; set; } = "";
        public double EventTime { get; set; }
        public string UntestedReason { get; set; } = "";
    }
}
