using System.Numerics.Tensors;
using UncleVal.Models;

namespace UncleVal.Fitting;

/// <summary>Whether a model's parameters beat earlier ones on held-out curves by more than chance would.</summary>
internal static class ValidationGain
{
    /// <summary>
    /// The gain of a network must be this many standard errors. The best of many validations is above zero by luck
    /// alone.
    /// </summary>
    private const double ForNetwork = 1.5;

    /// <summary>
    /// Without a network, the gain is that of ignoring the priors, which a handful of curves cannot justify.
    /// </summary>
    private const double AgainstPriors = 3;

    public static bool IsSignificant(Model model, float[] earlier, CurveSet curves, NoiseModel noise)
    {
        float[] current = model.Parameters.Flatten();
        model.Parameters.Assign(earlier);
        double[] gains = Losses(model, curves, noise);
        model.Parameters.Assign(current);
        TensorPrimitives.Subtract<double>(gains, Losses(model, curves, noise), gains);
        return gains.Sum()
            > (model.Spec.HiddenSizes.Count > 0 ? ForNetwork : AgainstPriors)
                * Math.Sqrt(gains.Sum(gain => gain * gain));
    }

    private static double[] Losses(Model model, CurveSet curves, NoiseModel noise)
    {
        float[] sigma = curves.Evaluate(model.Formula.U)[0],
            unused = new float[sigma.Length];
        TensorPrimitives.Multiply(sigma, curves.Err, sigma);
        return
        [
            .. Enumerable
                .Range(0, curves.Curves.Count)
                .Select(c =>
                {
                    Range range = curves.RangeOf(c);
                    return noise.Loss(
                        curves.Residual.AsSpan(range),
                        sigma.AsSpan(range),
                        curves.Brightness(c),
                        unused.AsSpan(range),
                        new double[NoiseModel.ShapeCount]
                    );
                }),
        ];
    }
}
