using UncleVal.Training.LibTorch;
using static TorchSharp.torch;

namespace UncleVal.Training.Losses;

/// <summary>(mean² + var − ln var − 1)/2 of the whitened residuals, with the unbiased variance.</summary>
internal sealed class KLLoss(Reduction reduction) : ClassicLoss(reduction)
{
    protected override Tensor Statistic(Tensor samples, int dof)
    {
        // Near its minimum var − ln var − 1 is below what single precision resolves.
        Tensor z = samples.to_type(ScalarType.Float64);
        Tensor mean = z.mean([1], keepdim: true);
        Tensor variance = (z - mean).Squared().sum(1, keepdim: true) / Number(dof - 1, z);
        return (mean.Squared().Plus(variance) - variance.log() - Number(1, z)) * Number(0.5, z);
    }
}
