using UncleVal.Training.LibTorch;
using static TorchSharp.torch;

namespace UncleVal.Training.Losses;

/// <summary>
/// n·∫ |mean(exp(i·t·z)) − g(t)|²·g(t) dt with g = exp(−t²/2), by the trapezoid rule: 17 points on [−5, 5] for a whole
/// batch, 9 on [−3, 3] for one curve. The integrand is even and vanishes at 0, so only the positive points are
/// evaluated.
/// </summary>
internal sealed class EppsPulleyLoss(Reduction reduction) : ClassicLoss(reduction)
{
    protected override Tensor Statistic(Tensor samples, int dof)
    {
        (int points, double step) = IsPooled ? (8, 5.0 / 8) : (4, 3.0 / 4);
        Tensor OnGrid(Func<double, double> value) =>
            Tensors.From(
                [.. Enumerable.Range(1, points).Select(i => (float)value(i * step))],
                samples.device,
                points,
                1
            );

        Tensor phases = OnGrid(t => t).unsqueeze(2) * samples;
        Tensor real = phases.cos().mean([2]) - OnGrid(Gaussian);
        Tensor imaginary = phases.sin().mean([2]);
        Tensor distance = real.Squared().Plus(imaginary.Squared());
        return (distance * OnGrid(t => dof * Gaussian(t) * step * (t < points * step ? 2 : 1))).sum(dim: 0);
    }

    private static double Gaussian(double t) => Math.Exp(-t * t / 2);
}
