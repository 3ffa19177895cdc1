using UncleVal.Training.LibTorch;
using static TorchSharp.torch;

namespace UncleVal.Training.Losses;

/// <summary>Which residuals make one sample of a <see cref="ClassicLoss"/>.</summary>
internal enum Reduction
{
    Total,
    PerLightCurve,
}

/// <summary>A statistic of the softened residuals of equally long curves, averaged over the batch's samples.</summary>
internal abstract class ClassicLoss(Reduction reduction) : Loss
{
    public sealed override bool IsPooled => reduction == Reduction.Total;

    /// <summary>
    /// Whether the statistic takes each curve's n − 1 whitened residuals, or else its n residuals about the mean.
    /// </summary>
    protected virtual bool Whitens => true;

    public sealed override Tensor Compute(LossBatch batch, Tensor u, Tensor? shift, LossSettings settings)
    {
        long[] shape = [batch.CurveCount, batch.Err.Length / batch.CurveCount];
        Tensor inverse = (u.reshape(shape) * Tensors.From(batch.Err, u.device, shape)).reciprocal();
        Tensor pulls = Tensors.From(batch.Residual, u.device, shape) * inverse;
        if (shift is not null)
            pulls = pulls.Plus(shift.reshape(shape));

        // With the unit vector a = 1/(σ√W), taking off the weighted mean is a projection and whitening a reflection.
        Tensor a = inverse * inverse.Squared().sum(1, keepdim: true).rsqrt();
        Tensor r = pulls - (a * (a * pulls).sum(1, keepdim: true));
        if (Whitens)
            r = Rest(r) - (Rest(a) * (First(r) / First(a).Plus(Number(1, a))));
        if (settings.Softening is { } c)
            r = (r / Number(c, r)).tanh() * Number(c, r);
        return Statistic(IsPooled ? r.reshape(1, -1) : r, DegreesOfFreedom(batch)).mean();

        static Tensor First(Tensor x) => x.narrow(1, 0, 1);
        static Tensor Rest(Tensor x) => x.narrow(1, 1, x.shape[1] - 1);
    }

    /// <summary>
    /// A number to combine with a tensor. A plain one would become a native Scalar, which no dispose scope frees.
    /// </summary>
    protected static Tensor Number(double value, Tensor like) =>
        tensor(value, ScalarType.Float64, like.device).to_type(like.dtype);

    /// <summary>Those of one sample.</summary>
    protected int DegreesOfFreedom(LossBatch batch) =>
        (batch.Err.Length - batch.CurveCount) / (IsPooled ? 1 : batch.CurveCount);

    /// <summary>One value for each row of <paramref name="samples"/>.</summary>
    protected abstract Tensor Statistic(Tensor samples, int dof);
}
