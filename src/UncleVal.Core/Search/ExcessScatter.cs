using System.Numerics.Tensors;
using UncleVal.Fitting;
using UncleVal.Statistics;
using UncleVal.Variability;

namespace UncleVal.Search;

/// <summary>
/// An object's <see cref="Scatter.Robust"/> over all its bands, as the cube root of the reduced χ² less its
/// expectation, which is very nearly Gaussian at any length (Wilson and Hilferty 1931).
/// </summary>
internal static class ExcessScatter
{
    /// <summary>
    /// On average the largest square of some normal deviates exceeds the second largest by this much.
    /// </summary>
    private const float ExpectedLead = 1.7f;

    /// <summary>Replacing the largest steadies the χ² as much as this many more points would.</summary>
    private const double SteadyingPoints = 3;

    /// <summary>
    /// The points are weighted as the likelihood ratio would weigh them for a signal of this variance, in squared
    /// median errors. That is a signal near the limit of detection, which a poor measurement cannot show.
    /// </summary>
    private const float SignalVariance = 3;

    public static Effect Of(ObjectResiduals residuals)
    {
        float[] deviates = WithoutLargest(residuals.Deviates);
        float[] weights = WeightsOf(residuals);
        for (int i = 0; i < deviates.Length; i++)
            deviates[i] *= MathF.Sqrt(weights[i]);

        float[] ones = new float[deviates.Length];
        Array.Fill(ones, 1);
        double reducedChiSquared =
            Math.Pow(Scatter.Robust(deviates, ones), 2) * (deviates.Length - 1) / deviates.Length;
        double degrees = residuals.DegreesOfFreedom * weights.Length / TensorPrimitives.SumOfSquares<float>(weights);
        double expected = 1 - (2 / (9 * degrees));
        double variance = 2 / (9 * (degrees + SteadyingPoints));
        return new Effect((float)(Math.Cbrt(reducedChiSquared) - expected), (float)Math.Sqrt(variance));
    }

    /// <summary>
    /// One cosmic ray is not a variable, so the largest deviate gets the size that the others suggest.
    /// </summary>
    private static float[] WithoutLargest(float[] original)
    {
        float[] deviates = [.. original];
        int largest = TensorPrimitives.IndexOfMaxMagnitude<float>(deviates);
        deviates[largest] = 0;
        float second = TensorPrimitives.MaxMagnitude<float>(deviates);
        deviates[largest] = float.CopySign(MathF.Sqrt((second * second) + ExpectedLead), original[largest]);
        return deviates;
    }

    /// <summary>The weights have a mean of 1.</summary>
    private static float[] WeightsOf(ObjectResiduals residuals)
    {
        float[] weights = new float[residuals.Deviates.Length];
        for (int band = 0; band < residuals.Curves.Length; band++)
        {
            ReadOnlySpan<float> errors = residuals.Curves[band].FluxErr;
            float median = (float)Median.Of(errors);
            Span<float> own = weights.AsSpan(residuals.RangeOf(band));
            for (int i = 0; i < own.Length; i++)
            {
                float relative = errors[i] / median;
                own[i] = 1 / ((relative * relative) + SignalVariance);
            }
        }
        TensorPrimitives.Divide(weights, TensorPrimitives.Average<float>(weights), weights);
        return weights;
    }
}
