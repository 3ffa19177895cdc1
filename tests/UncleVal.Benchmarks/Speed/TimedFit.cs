using Microsoft.ML;
using UncleVal.Benchmarks.Accuracy;

namespace UncleVal.Benchmarks.Speed;

/// <summary>
/// One Fit on a million measurements in memory, after a small one that loads and compiles what it needs.
/// </summary>
internal sealed class TimedFit
{
    private readonly MLContext ml = new(seed: 1);
    private readonly SyntheticSurvey survey;

    public TimedFit(Func<Conditions, double> truth, UncleCalibrateOptions options)
    {
        survey = new SyntheticSurvey { Objects = Calibrated.MillionMeasurements, Truth = truth };
        List<SyntheticCurve> curves = survey.Generate();
        ml.Transforms.UncleCalibrate(options with { MaxSteps = 2 }).Fit(ml.Data.LoadFromEnumerable(curves.Take(3000)));
        UncleCalibrateTransformer? fitted = null;
        IDataView view = ml.Data.LoadFromEnumerable(curves);
        Seconds = Runs.Seconds(() => fitted = new MLContext(seed: 1).Transforms.UncleCalibrate(options).Fit(view));
        Model = fitted!;
    }

    public UncleCalibrateTransformer Model { get; }

    public double Seconds { get; }

    public double RmsLogError()
    {
        List<SyntheticCurve> test = (survey with { Seed = 1001, Objects = 3000 }).Generate();
        IDataView scored = Model.Transform(ml.Data.LoadFromEnumerable(test));
        return Testing.Accuracy.RmsLogError(
            test,
            Microsoft.ML.Data.ColumnCursorExtensions.GetColumn<float[]>(scored, LightCurveColumns.U)
        );
    }
}
