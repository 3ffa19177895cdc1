using Microsoft.ML;
using Microsoft.ML.Data;

namespace UncleVal.Benchmarks.Accuracy;

/// <summary>
/// A model trained with defaults on one synthetic survey, and applied to fresh objects of the same kind.
/// </summary>
internal sealed class Calibrated
{
    /// <summary>In six bands of 30 epochs, one million measurements.</summary>
    public const int MillionMeasurements = 5556;

    public Calibrated(SyntheticSurvey survey, int testObjects = 3000)
    {
        Model = Context.Transforms.UncleCalibrate().Fit(Context.Data.LoadFromEnumerable(survey.Generate()));
        Test = (survey with { Seed = survey.Seed + 1000, Objects = testObjects }).Generate();
        U = Score(Test);
    }

    public MLContext Context { get; } = new(seed: 1);

    public UncleCalibrateTransformer Model { get; }

    public List<SyntheticCurve> Test { get; }

    public List<float[]> U { get; }

    public List<float[]> Score(IEnumerable<SyntheticCurve> curves) =>
        [.. Model.Transform(Context.Data.LoadFromEnumerable(curves)).GetColumn<float[]>(LightCurveColumns.U)];

    public double RmsLogError(double brighterThan = 99) => Testing.Accuracy.RmsLogError(Test, U, brighterThan);

    /// <summary>Of all test curves: no filter has a say in which are counted.</summary>
    public double RobustWidth()
    {
        IDataView scored = Model.Transform(Context.Data.LoadFromEnumerable(Test));
        IDataView whitened = Context
            .Transforms.Whiten(fluxErrColumnName: LightCurveColumns.CorrectedFluxErr)
            .Fit(scored)
            .Transform(scored);
        return Testing.Accuracy.RobustWidth(whitened.GetColumn<float[]>(LightCurveColumns.Z).SelectMany(z => z));
    }
}
