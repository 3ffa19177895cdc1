using UncleVal.Fitting;
using UncleVal.Models;
using static TorchSharp.torch;

namespace UncleVal.Training.Losses;

/// <summary>The light curves of one step, end to end.</summary>
/// <param name="Residual">The flux less its curve's median, in nJy.</param>
/// <param name="Err">The reported error in nJy.</param>
/// <param name="Offsets">Curve c holds the measurements from Offsets[c] up to Offsets[c + 1].</param>
internal sealed record LossBatch(float[] Residual, float[] Err, int[] Offsets)
{
    public int CurveCount => Offsets.Length - 1;
}

/// <summary>What a loss may depend on besides the batch.</summary>
/// <param name="Likelihood">The marginal likelihood, at the scale that suits the catalog.</param>
/// <param name="Softening">c in v → c·tanh(v/c), or null.</param>
internal sealed record LossSettings(CurveLikelihood Likelihood, double? Softening);

/// <summary>A loss. To add one, derive from this class and list it in <see cref="LossType"/>.</summary>
internal abstract class Loss
{
    /// <summary>Whether all curves of a batch must have the same length.</summary>
    public virtual bool NeedsFixedLength => true;

    /// <summary>
    /// Whether the value depends on the batch as a whole, so that a batch cannot be shared out among ranks.
    /// </summary>
    public virtual bool IsPooled => false;

    public static Loss Of(LossType type) => ImplementedByAttribute.Create<Loss>(type);

    /// <summary>The loss, as a scalar that can be differentiated.</summary>
    /// <param name="batch">The curves.</param>
    /// <param name="u">The factor on each measurement's error, in one dimension.</param>
    /// <param name="shift">
    /// s for each measurement, whose flux becomes flux + s·u·err; null for a model without it.
    /// </param>
    /// <param name="settings">The loss's settings.</param>
    public abstract Tensor Compute(LossBatch batch, Tensor u, Tensor? shift, LossSettings settings);

    /// <summary>The Tikhonov penalty over λ: k·mean ‖(u, s)‖.</summary>
    public Tensor Penalty(LossBatch batch, Tensor u, Tensor? shift)
    {
        using TorchSharp.Scalar factor = PenaltyFactor(batch);
        return (shift is null ? u.abs() : hypot(u, shift)).mean().mul(factor);
    }

    /// <summary>k, which puts the penalty on the scale of the loss.</summary>
    protected virtual double PenaltyFactor(LossBatch batch) => 1;
}
