using MathNet.Numerics.Statistics;
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Benchmarks.Accuracy;
using UncleVal.Tests.Training;

namespace UncleVal.Tests.Calibration;

/// <summary>
/// A model could look good by giving a large error to any point that lies far from its curve. Here real measurements
/// are raised by 10 corrected errors, and their significance is the share of 10 that the model then leaves them.
/// </summary>
[Long]
public class RealFlareTests
{
    private const int MaxCurves = 500;

    private static RealSurvey[] Surveys =>
        [RealSurvey.ZtfDr19, RealSurvey.ZtfDr7, RealSurvey.Catalina, RealSurvey.Ogle];

    [TestCaseSource(nameof(Surveys))]
    public void TheTypicalFlareKeepsNineTenthsOfItsSignificance(object real)
    {
        var ml = new MLContext(seed: 1);
        IDataView catalog = ((RealSurvey)real).Load(ml);
        UncleCalibrateTransformer model = ml.Transforms.UncleCalibrate().Fit(catalog);
        RealCurve[] all = [.. RealSurvey.Rows(ml, catalog).Where(curve => curve.Flux.Length >= Judge.MinLength)];
        RealCurve[] quiet = [.. all.Where((_, index) => index % (1 + (all.Length / MaxCurves)) == 0)];

        IDataView ViewOf(IEnumerable<RealCurve> curves) => RealSurvey.ViewOf(ml, curves, catalog.Schema);
        float[][] errors = [.. model.Transform(ViewOf(quiet)).GetColumn<float[]>(LightCurveColumns.CorrectedFluxErr)];
        RealCurve[] flaring = [.. quiet.Zip(errors, Flaring)];
        float[] flaringErrors = model.Scores(ViewOf(flaring), LightCurveColumns.CorrectedFluxErr);
        float[] shares = [.. errors.SelectMany(own => own).Zip(flaringErrors, (before, after) => before / after)];

        TestContext.Out.WriteLine($"Median {shares.Median():F3}, 5th percentile {shares.Percentile(5):F3}");
        Assert.That(shares.Median(), Is.GreaterThanOrEqualTo(0.9));
        Assert.That(shares.Mean(), Is.GreaterThanOrEqualTo(0.9));
    }

    /// <summary>Every measurement is scored alone, so all of a curve's can flare at once.</summary>
    private static RealCurve Flaring(RealCurve curve, float[] errors)
    {
        float median = (float)curve.Brightness();
        return curve with { Flux = Array.ConvertAll(errors, error => median + (10 * error)) };
    }
}
