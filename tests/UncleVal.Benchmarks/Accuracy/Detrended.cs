using MathNet.Numerics.Statistics;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace UncleVal.Benchmarks.Accuracy;

/// <summary>Some light curves of a real survey, and what the product makes of them.</summary>
internal sealed class Detrended
{
    /// <summary>The detrending targets are for curves of at least this length.</summary>
    public const int LongCurve = 15;

    public Detrended(RealSurvey survey, Func<RealCurve[], RealCurve[]>? change = null)
        : this(survey, options: null, ml => Changed(ml, survey.Load(ml), change)) { }

    /// <summary>Curves in nJy that have only times.</summary>
    public Detrended(RealCurve[] curves, DetrendOptions? options = null)
        : this(new RealSurvey("simulated", "", InMagnitudes: false), options, ml => ViewOf(ml, curves)) { }

    private Detrended(RealSurvey survey, DetrendOptions? options, Func<MLContext, IDataView> load)
    {
        Survey = survey;
        View = load(Context);
        Curves = RealSurvey.Rows(Context, View);
        Model = Context.Transforms.Detrend(options).Fit(View);
        Result = Context.Data.Cache(
            Model.Transform(View),
            LightCurveColumns.DetrendedFlux,
            LightCurveColumns.DetrendedFluxErr
        );
        Flux = [.. Result.GetColumn<float[]>(LightCurveColumns.DetrendedFlux)];
        FluxErr = [.. Result.GetColumn<float[]>(LightCurveColumns.DetrendedFluxErr)];
    }

    /// <summary>The view with the model's columns.</summary>
    public IDataView Result { get; }

    public MLContext Context { get; } = new(seed: 1);

    public RealSurvey Survey { get; }

    public IDataView View { get; }

    public RealCurve[] Curves { get; }

    public DetrendTransformer Model { get; }

    public float[][] Flux { get; }

    public float[][] FluxErr { get; }

    /// <summary>The median standard deviation of the brightest fifth of some curves.</summary>
    public static double BrightScatter(IReadOnlyCollection<JudgedCurve> curves) =>
        curves
            .OrderByDescending(curve => curve.Brightness)
            .Take(curves.Count / 5)
            .Select(curve => curve.Values.StandardDeviation())
            .Median();

    public JudgedCurve[] Before(int minLength) => Judged(minLength, c => Survey.InOwnUnit(Curves[c]));

    public JudgedCurve[] After(int minLength) =>
        Judged(minLength, c => Survey.InOwnUnit(Curves[c], Flux[c], FluxErr[c]));

    /// <summary>
    /// The same curves with their fluxes as they are, and errors from <c>UncleCalibrate</c> on the whole catalog.
    /// </summary>
    public JudgedCurve[] CalibratedOnly(int minLength)
    {
        UncleCalibrateTransformer calibration = Context.Transforms.UncleCalibrate().Fit(View);
        float[][] errors = [.. calibration.Transform(View).GetColumn<float[]>(LightCurveColumns.CorrectedFluxErr)];
        return Judged(minLength, c => Survey.InOwnUnit(Curves[c], Curves[c].Flux, errors[c]));
    }

    private static IDataView Changed(MLContext ml, IDataView view, Func<RealCurve[], RealCurve[]>? change) =>
        change is null ? view : RealSurvey.ViewOf(ml, change(RealSurvey.Rows(ml, view)), view.Schema);

    private static IDataView ViewOf(MLContext ml, RealCurve[] curves) =>
        ml
            .Transforms.SelectColumns("ObjectId", "Band", "Flux", "FluxErr", "Mjd")
            .Fit(ml.Data.LoadFromEnumerable(curves))
            .Transform(ml.Data.LoadFromEnumerable(curves));

    /// <summary>
    /// A detrended flux that is not positive has no magnitude, and is left out as the written copy leaves it null.
    /// </summary>
    private JudgedCurve[] Judged(int minLength, Func<int, JudgedCurve> curveAt) =>
        [
            .. Enumerable
                .Range(0, Curves.Length)
                .Where(c => Curves[c].Flux.Length >= minLength)
                .Select(curveAt)
                .Select(curve =>
                    curve with
                    {
                        Values = [.. curve.Values.Where(double.IsFinite)],
                        Errors = [.. curve.Errors.Where((_, i) => double.IsFinite(curve.Values[i]))],
                    }
                ),
        ];
}
