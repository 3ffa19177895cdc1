using System.Numerics.Tensors;
using UncleVal.Fitting;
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

    public static Effect Of(ObjectResiduals residuals)
    {
        // One cosmic ray is not a variable, so the largest deviate is given the size that the others lead one to
        // expect.
        float[] deviates = [.. residuals.Deviates];
        int largest = TensorPrimitives.IndexOfMaxMagnitude<float>(deviates);
        float sign = deviates[largest];
        deviates[largest] = 0;
        float second = TensorPrimitives.MaxMagnitude<float>(deviates);
        deviates[largest] = float.CopySign(MathF.Sqrt((second * second) + ExpectedLead), sign);

        float[] ones = new float[deviates.Length];
        Array.Fill(ones, 1);
        double reducedChiSquared =
            Math.Pow(Scatter.Robust(deviates, ones), 2) * (deviates.Length - 1) / deviates.Length;
        double variance = 2.0 / (9 * residuals.DegreesOfFreedom);
        return new Effect((float)(Math.Cbrt(reducedChiSquared) - 1 + variance), (float)Math.Sqrt(variance));
    }
}
