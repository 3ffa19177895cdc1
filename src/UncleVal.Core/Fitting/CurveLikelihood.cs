using System.Numerics.Tensors;
using UncleVal.Statistics;

namespace UncleVal.Fitting;

/// <summary>
/// The likelihood of one constant star's curve under <see cref="StudentT"/>, for the models that Adam trains. The
/// star's mean is fitted, and half the logarithm of its weight allows for that, as it does exactly for Gaussian noise.
/// </summary>
/// <param name="Unit">
/// The scale, in errors, at which Student's t best matches this catalog's noise when its robust width is 1.
/// </param>
internal readonly record struct CurveLikelihood(float Unit)
{
    /// <summary>The reweightings of the mean, after which the gradient is good to a thousandth.</summary>
    private const int Reweightings = 5;

    /// <summary>The steps of Fisher scoring that find the unit. Each leaves a fifth of the error.</summary>
    private const int UnitSteps = 4;

    /// <summary>The likelihood that is greatest at some errors that are known to be right.</summary>
    public static CurveLikelihood Matching(CurveSet curves, float[] sigma)
    {
        var likelihood = new CurveLikelihood(1);
        float[] gradient = new float[sigma.Length];
        for (int step = 0; step < UnitSteps; step++)
        {
            likelihood.Losses(curves, sigma, gradient);
            double information = StudentT.ScaleInformation * (curves.Measurements - curves.Curves.Count);
            likelihood = new(likelihood.Unit * (float)Math.Exp(-TensorPrimitives.Sum<float>(gradient) / information));
        }
        return likelihood;
    }

    /// <summary>Each curve's <see cref="Loss"/>.</summary>
    public double[] Losses(CurveSet curves, float[] sigma, float[]? gradient = null)
    {
        CurveLikelihood likelihood = this;
        gradient ??= new float[sigma.Length];
        double[] losses = new double[curves.Curves.Count];
        Parallel.For(0, losses.Length, c =>
        {
            Range range = curves.RangeOf(c);
            losses[c] = likelihood.Loss(curves.Residual.AsSpan(range), sigma.AsSpan(range), gradient.AsSpan(range));
        });
        return losses;
    }

    /// <summary>The negative log likelihood, up to a constant.</summary>
    /// <param name="residual">The flux less its median.</param>
    /// <param name="sigma">The corrected errors.</param>
    /// <param name="gradient">Receives the derivative by each ln σ.</param>
    /// <param name="byResidual">Receives the derivative by each residual, unless it is empty.</param>
    public double Loss(
        ReadOnlySpan<float> residual,
        ReadOnlySpan<float> sigma,
        Span<float> gradient,
        Span<float> byResidual = default
    )
    {
        double mean = 0;
        double plainTotal = 0;
        for (int round = 0; round < Reweightings; round++)
        {
            double sum = 0;
            double total = 0;
            plainTotal = 0;
            for (int i = 0; i < sigma.Length; i++)
            {
                double plain = 1 / ((double)sigma[i] * sigma[i]);
                double weight = plain * StudentT.Weight((float)(residual[i] - mean) / (Unit * sigma[i]));
                sum += weight * residual[i];
                total += weight;
                plainTotal += plain;
            }
            mean = total > 0 ? sum / total : mean;
        }

        double loss = Math.Log(plainTotal) / 2;
        for (int i = 0; i < sigma.Length; i++)
        {
            float z = (float)(residual[i] - mean) / (Unit * sigma[i]);
            loss += StudentT.Misfit(z) + Math.Log(sigma[i]);
            gradient[i] = 1 - StudentT.Square(z) - (float)(1 / (plainTotal * sigma[i] * sigma[i]));
            if (!byResidual.IsEmpty)
                byResidual[i] = StudentT.Weight(z) * z / (Unit * sigma[i]);
        }
        return loss;
    }
}
