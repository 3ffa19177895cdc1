using UncleVal.Statistics;
using UncleVal.Training.LibTorch;
using static TorchSharp.torch;

namespace UncleVal.Training.Losses;

/// <summary>
/// −ln of the χ² density of x = Σr² with k degrees of freedom: x/2 − (k/2 − 1)·ln x + (k/2)·ln 2 + ln Γ(k/2).
/// </summary>
internal sealed class Chi2Loss(Reduction reduction) : ClassicLoss(reduction)
{
    protected override bool Whitens => false;

    protected override Tensor Statistic(Tensor samples, int dof)
    {
        // A batch's terms are in the tens of thousands, and cancel to a few.
        Tensor x = samples.to_type(ScalarType.Float64).Squared().sum(1);
        Tensor varying = (x * Number(0.5, x)) - (x.log() * Number((dof / 2.0) - 1, x));
        return varying.Plus(Number(LogNormalization(dof), x));
    }

    /// <summary>The absolute log density at x = k.</summary>
    protected override double PenaltyFactor(LossBatch batch)
    {
        int dof = DegreesOfFreedom(batch);
        return Math.Abs((dof / 2.0) - (((dof / 2.0) - 1) * Math.Log(dof)) + LogNormalization(dof));
    }

    private static double LogNormalization(int dof) => (dof / 2.0 * Math.Log(2)) + Distributions.LogGamma(dof / 2.0);
}
