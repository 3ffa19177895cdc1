using Microsoft.Data.Analysis;
using Microsoft.ML;
using UncleVal.Tests.Training;

namespace UncleVal.Tests.Stages;

/// <summary>The stages on rows that are not light curves: single measurements, and raw tables.</summary>
public sealed class RowShapeTests
{
    private static readonly string[] Features = ["Flux", "FluxErr"];

    private readonly MLContext ml = new(seed: 1);
    private IEstimator<ITransformer>[] stages;
    private ITransformer pipeline;

    [OneTimeSetUp]
    public void Fit()
    {
        stages =
        [
            ml.Transforms.DetectVariability(),
            ml.Transforms.UncleScale(inputColumnNames: Features),
            ml.Transforms.UncleCalibrate(Fits.Brief(ModelType.Linear) with { Features = Features }),
            ml.Transforms.Whiten(),
        ];
        pipeline = stages.Aggregate((chain, stage) => chain.Append(stage)).Fit(Fits.Small.View()).Reloaded();
    }

    [Test]
    public void EveryStageWorksInAPredictionEngine()
    {
        SyntheticCurve curve = Fits.Small[0];
        using PredictionEngine<Alert, Scored> engine = ml.Model.CreatePredictionEngine<Alert, Scored>(pipeline);
        Scored scored = engine.Predict(new Alert(curve.Band, curve.Flux[0], curve.FluxErr[0], IsKnownVariable: false));

        IDataView whole = new[] { curve }.View();
        Assert.That(scored.U, Is.EqualTo(pipeline.Scores(whole)[0]).And.Not.EqualTo(1));
        Assert.That(scored.Features, Is.EqualTo(pipeline.Scores(whole, "Features")[..8]));
        Assert.That(scored.Z, Is.Empty);
        Assert.That(scored.IsVariable, Is.False);
        Assert.That(engine.Predict(new Alert("r", 5000, 50, IsKnownVariable: true)).IsVariable);
    }

    [Test]
    public void StagesThatNeedWholeCurvesAreNotFittedOnSingleMeasurements()
    {
        IDataView alerts = ml.Data.LoadFromEnumerable([new Alert("r", 5000, 50, false)]);
        foreach (IEstimator<ITransformer> stage in new[] { stages[0], stages[^1] })
        {
            Assert.That(
                () => stage.Fit(alerts),
                Throws.TypeOf<UncleValException>().With.Message.Contains("LoadLightCurves")
            );
        }
    }

    [TestCase("objectId,band,psfFlux,psfFluxErr")]
    [TestCase("id,filter,flux,flux_err")]
    public void ARawTableIsPointedToTheLoaderAndTheScorer(string header)
    {
        DataFrame raw = DataFrame.LoadCsvFromString(header + "\n1,r,5000,50");
        Action[] calls =
        [
            .. stages.Select<IEstimator<ITransformer>, Action>(stage => () => stage.Fit(raw)),
            .. UncleVal
                .Stages.Chains.Stages(pipeline)
                .Select<ITransformer, Action>(stage => () => stage.Transform(raw)),
            () => ml.Data.FilterVariableStars(raw),
            () => ml.Data.SplitByObject(raw),
            () => ml.EvaluateCalibration(raw),
        ];
        foreach (Action call in calls)
        {
            string message = Assert.Throws<UncleValException>(() => call())!.Message;
            Assert.That(message, Does.Contain("LoadLightCurves").And.Contain("ScoreDataFrame"));
        }
    }

    private sealed record Alert(string Band, float Flux, float FluxErr, bool IsKnownVariable);

    private sealed class Scored
    {
        public float U { get; set; }

        public float[] Features { get; set; } = [];

        public float[] Z { get; set; } = [];

        public bool IsVariable { get; set; }
    }
}
