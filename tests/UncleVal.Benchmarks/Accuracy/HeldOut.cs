using Microsoft.ML;
using Microsoft.ML.Data;

namespace UncleVal.Benchmarks.Accuracy;

/// <summary>Learns from some curves of a survey, and returns a function that gives any curve's factors u.</summary>
internal delegate Func<RealCurve, double[]> Peer(RealSurvey survey, RealCurve[] training);

/// <summary>Cross-validation by object on one real survey. Every curve of five points or more is judged once.</summary>
internal sealed class HeldOut
{
    private readonly MLContext ml = new(seed: 1);
    private readonly IDataView view;
    private readonly RealCurve[] curves;

    public HeldOut(RealSurvey survey)
    {
        Survey = survey;
        view = survey.Load(ml);
        curves = RealSurvey.Rows(ml, view);
        Reported = Judged((_, _) => curve => [.. curve.Flux.Select(_ => 1.0)]);
    }

    public RealSurvey Survey { get; }

    public Verdict Reported { get; }

    /// <summary>UncleVal, by default with no option set.</summary>
    public Verdict Ours(UncleCalibrateOptions? options = null)
    {
        var u = new float[curves.Length][];
        for (int fold = 0; fold < Survey.Folds; fold++)
        {
            IDataView training = ml.Data.FilterByCustomPredicate<Identified>(view, row =>
                Survey.FoldOf(row.ObjectId) == fold
            );
            UncleCalibrateTransformer model = ml.Transforms.UncleCalibrate(options ?? new()).Fit(training);
            foreach ((int row, float[] factors) in FactorsOf(model).Index())
            {
                if (Survey.FoldOf(curves[row].ObjectId) == fold)
                    u[row] = factors;
            }
        }
        return Judged(u);
    }

    /// <summary>A model that was trained elsewhere.</summary>
    public Verdict Judged(Func<MLContext, ITransformer> load) => Judged([.. FactorsOf(load(ml))]);

    public Verdict Judged(Peer peer)
    {
        RealCurve[] judged = [.. curves.Where(IsJudged)];
        Func<RealCurve, double[]>[] byFold =
        [
            .. Enumerable
                .Range(0, Survey.Folds)
                .Select(fold => peer(Survey, [.. judged.Where(curve => Survey.FoldOf(curve.ObjectId) != fold)])),
        ];
        return Judge.Of(judged.Select(curve => Scaled(curve, byFold[Survey.FoldOf(curve.ObjectId)](curve))));
    }

    private static bool IsJudged(RealCurve curve) => curve.Flux.Length >= Judge.MinLength;

    private IEnumerable<float[]> FactorsOf(ITransformer model) =>
        model.Transform(view).GetColumn<float[]>(LightCurveColumns.U);

    private Verdict Judged(float[][] u) =>
        Judge.Of(
            curves.Zip(u).Where(pair => IsJudged(pair.First)).Select(pair => Scaled(pair.First, [.. pair.Second]))
        );

    private JudgedCurve Scaled(RealCurve curve, double[] u)
    {
        JudgedCurve reported = Survey.InOwnUnit(curve);
        return reported with { Errors = [.. reported.Errors.Zip(u, (error, factor) => error * factor)] };
    }

    private sealed class Identified
    {
        public long ObjectId { get; set; }
    }
}
