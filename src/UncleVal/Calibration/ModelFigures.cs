using UncleVal.Expressions;
using UncleVal.Fitting;
using UncleVal.Models;
using UncleVal.Statistics;
using UncleVal.Whitening;

namespace UncleVal.Calibration;

/// <summary>Measures a trained model for its <see cref="TrainingSummary"/>.</summary>
internal static class ModelFigures
{
    private const int MostCurves = 5000;

    /// <summary>The share of a band's curves that counts as bright.</summary>
    private const double BrightShare = 0.05;

    public static long FilledMeasurements(Model model, CurveSet curves)
    {
        var compiled = new CompiledModel(model);
        float[] u = new float[curves.Curves.Max(curve => curve.Count)];
        return curves.Curves.Sum(curve => (long)compiled.Evaluate(curve, u, u));
    }

    public static ModelQuantity[] Quantities(Model model, CurveSet curves)
    {
        IReadOnlyList<ModelTerm> terms = model.Formula.Terms;
        return
        [
            .. model.Spec.Bands.SelectMany(band =>
            {
                var inBand = curves.Curves.Where(curve => curve.Band == band).ToArray();
                var bright = inBand
                    .OrderByDescending(curve => curve.ScienceFlux[0])
                    .Take((int)Math.Ceiling(inBand.Length * BrightShare));
                CurveSet typical = new([.. inBand.Take(MostCurves)], model.Spec.Bands),
                    brightest = new([.. bright.Take(MostCurves)], model.Spec.Bands);
                return terms
                    .Where(_ => inBand.Length > 0)
                    .Select(term => new ModelQuantity
                    {
                        Name = term.Name,
                        Band = band,
                        Unit = term.Unit,
                        Value = Median.Of((term.MattersWhenBright ? brightest : typical).Evaluate(term.Value)[0]),
                    });
            }),
        ];
    }

    public static ValidationWidth[] Widths(Model model, CurveSet curves)
    {
        Expr sigma = model.Formula.U * model.Inputs.Err;
        float[][] scored = curves.Score(sigma, sigma * (model.Formula.Shift ?? 0));
        float[] shifted = [.. curves.Residual.Zip(scored[1], (residual, shift) => residual + shift)];
        return
        [
            .. model
                .Spec.Bands.Select(band =>
                    (
                        Band: band,
                        Before: AbsoluteZ(curves, band, curves.Residual, curves.Err),
                        After: AbsoluteZ(curves, band, shifted, scored[0])
                    )
                )
                .Where(band => band.Before.Length > 0)
                .Select(band => new ValidationWidth
                {
                    Band = band.Band,
                    Count = band.Before.Length,
                    Before = Median.ToSigma * Median.Of(band.Before),
                    After = Median.ToSigma * Median.Of(band.After),
                }),
        ];
    }

    private static float[] AbsoluteZ(CurveSet curves, string band, float[] flux, float[] sigma) =>
        [
            .. Enumerable
                .Range(0, curves.Curves.Count)
                .Where(c => curves.Curves[c].Band == band)
                .SelectMany(c =>
                {
                    float[] z = new float[curves.Curves[c].Count - 1];
                    Whitener.Whiten<float>(flux.AsSpan(curves.RangeOf(c)), sigma.AsSpan(curves.RangeOf(c)), z);
                    return z.Select(Math.Abs);
                }),
        ];
}
