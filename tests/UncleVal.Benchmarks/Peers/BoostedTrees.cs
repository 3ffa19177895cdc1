using MathNet.Numerics.Statistics;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;
using UncleVal.Benchmarks.Accuracy;

namespace UncleVal.Benchmarks.Peers;

/// <summary>
/// ML.NET's boosted trees, regressing the size of the residuals on the default model's features. Trees would read a
/// residual off a measurement's own flux, so they are given the curve's median flux and error in training and in
/// scoring. That is more than UncleVal sees, which scores each measurement alone.
/// </summary>
internal static class BoostedTrees
{
    private const int FeatureCount = 8;
    private const int MaxRows = 200_000;

    /// <summary>
    /// The tree sizes that are tried. A quarter of the training objects picks one, and the number of trees.
    /// </summary>
    private static readonly int[] LeafCounts = [3, 8, 24];

    public static Func<RealCurve, double[]> Fit(RealSurvey survey, RealCurve[] training)
    {
        var ml = new MLContext(seed: 1);
        int stride = 1 + (training.Sum(curve => curve.Flux.Length) / MaxRows);
        Row[] RowsOf(IEnumerable<RealCurve> curves) =>
            [.. curves.SelectMany(curve => Labelled(survey, curve)).Where((_, i) => i % stride == 0)];

        ILookup<bool, RealCurve> picks = training.ToLookup(curve =>
            (ulong)curve.ObjectId * 0xD1B54A32D192ED03 >> 62 == 0
        );
        Row[] fitted = RowsOf(picks[false]);
        IDataView validation = ml.Data.LoadFromEnumerable(RowsOf(picks[true]));
        ITransformer best = LeafCounts
            .Select(leaves => Trainer(ml, leaves, fitted.Length).Fit(ml.Data.LoadFromEnumerable(fitted), validation))
            .MinBy(model => ml.Regression.Evaluate(model.Transform(validation)).MeanSquaredError)!;

        // The trees give the shape of u, and the training residuals' robust width gives its level.
        PredictionEngine<Row, Prediction> engine = ml.Model.CreatePredictionEngine<Row, Prediction>(best);
        double level = 1.4826 * RowsOf(training).Select(row => row.Size / Math.Exp(engine.Predict(row).Score)).Median();
        return curve => [.. Unlabelled(curve).Select(row => level * Math.Exp(engine.Predict(row).Score))];
    }

    private static FastTreeRegressionTrainer Trainer(MLContext ml, int leaves, int rows) =>
        ml.Regression.Trainers.FastTree(
            new FastTreeRegressionTrainer.Options
            {
                NumberOfLeaves = leaves,
                NumberOfTrees = 200,
                LearningRate = 0.1,
                MinimumExampleCountPerLeaf = Math.Max(20, rows / 100),
                EarlyStoppingRule = new TolerantEarlyStoppingRule(),
                EarlyStoppingMetric = EarlyStoppingMetric.L2Norm,
                EnablePruning = true,
            }
        );

    /// <summary>The logarithm of a residual near zero is mostly noise, so the label levels off there.</summary>
    private static IEnumerable<Row> Labelled(RealSurvey survey, RealCurve curve) =>
        Unlabelled(curve)
            .Zip(Judge.Residuals(survey.InOwnUnit(curve)), (row, residual) =>
                row with
                {
                    Size = (float)Math.Abs(residual.Z),
                    Label = (float)Math.Log(double.Hypot(residual.Z, 0.2)),
                }
            );

    private static IEnumerable<Row> Unlabelled(RealCurve curve)
    {
        static float OrZero(float? value) => value is { } number && float.IsFinite(number) ? number : 0;
        float flux = (float)curve.Brightness();
        float error = curve.FluxErr.Median();
        for (int i = 0; i < curve.Flux.Length; i++)
        {
            yield return new Row
            {
                Features =
                [
                    flux,
                    error,
                    flux / error,
                    curve.Band[0],
                    OrZero(curve.Extendedness),
                    OrZero(curve.Seeing?[i]),
                    OrZero(curve.SkyBg?[i]),
                    curve.Detector?[i] ?? 0,
                ],
            };
        }
    }

    private sealed record Row
    {
        [VectorType(FeatureCount)]
        public float[] Features { get; set; } = [];

        public float Label { get; set; }

        public float Size { get; set; }
    }

    private sealed class Prediction
    {
        public float Score { get; set; }
    }
}
