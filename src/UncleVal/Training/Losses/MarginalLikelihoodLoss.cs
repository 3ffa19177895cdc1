using System.Numerics.Tensors;
using UncleVal.Fitting;
using UncleVal.Training.LibTorch;
using static TorchSharp.torch;
using Tensor = TorchSharp.torch.Tensor;

namespace UncleVal.Training.Losses;

/// <summary>
/// The <see cref="CurveLikelihood"/>'s loss for each degree of freedom, in units of the reported errors. Its
/// derivatives are known in closed form, so TorchSharp gets a linear function with the same value and gradient.
/// </summary>
internal sealed class MarginalLikelihoodLoss : Loss
{
    public override bool NeedsFixedLength => false;

    public override Tensor Compute(LossBatch batch, Tensor u, Tensor? shift, LossSettings settings)
    {
        float[] factors = Tensors.Values(u);
        float[] sigma = new float[factors.Length];
        float[] byU = new float[factors.Length];
        float[] residual = batch.Residual;
        float[] shifts = [];
        float[] byShift = [];
        TensorPrimitives.Multiply<float>(factors, batch.Err, sigma);
        if (shift is not null)
        {
            shifts = Tensors.Values(shift);
            residual = new float[factors.Length];
            byShift = new float[factors.Length];
            TensorPrimitives.MultiplyAdd(shifts, sigma, batch.Residual, residual);
        }

        double total = 0;
        for (int c = 0; c < batch.CurveCount; c++)
        {
            Range curve = batch.Offsets[c]..batch.Offsets[c + 1];
            total += settings.Likelihood.Loss(
                residual.AsSpan(curve),
                sigma.AsSpan(curve),
                byU.AsSpan(curve),
                shift is null ? [] : byShift.AsSpan(curve)
            );
            total -= ReportedTerms(batch.Err.AsSpan(curve));
        }

        // So far byU is the derivative by ln σ, and byShift that by the residual, which is flux + s·σ.
        float dof = factors.Length - batch.CurveCount;
        if (shift is not null)
        {
            TensorPrimitives.Multiply(byShift, sigma, byShift);
            TensorPrimitives.MultiplyAdd(byShift, shifts, byU, byU);
        }
        TensorPrimitives.Divide(byU, factors, byU);

        Tensor plane = Tangent(u, byU, dof);
        if (shift is not null)
            plane = plane.Plus(Tangent(shift, byShift, dof));
        return (plane - plane.detach()).Plus(tensor((float)(total / dof), device: u.device));
    }

    private static Tensor Tangent(Tensor x, float[] slope, float dof)
    {
        TensorPrimitives.Divide(slope, dof, slope);
        return x.dot(Tensors.From(slope, x.device, slope.Length));
    }

    /// <summary>Σ ln err + (ln W)/2, which no model changes.</summary>
    private static double ReportedTerms(ReadOnlySpan<float> err)
    {
        double logs = 0;
        double product = 1;
        double weight = 0;
        foreach (float value in err)
        {
            weight += 1 / ((double)value * value);
            product *= value;
            if (product is > 1e200 or < 1e-200)
            {
                logs = logs + Math.Log(product);
                product = 1;
            }
        }
        return logs + Math.Log(product) + (0.5 * Math.Log(weight));
    }
}
