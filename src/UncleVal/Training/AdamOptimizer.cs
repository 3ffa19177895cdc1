using TorchSharp;
using UncleVal.Training.LibTorch;
using static TorchSharp.torch;

namespace UncleVal.Training;

/// <summary>
/// Adam (Kingma and Ba 2015) on one tensor, with the usual constants. TorchSharp's own has the fault that
/// <see cref="HeldScalars"/> describes. Its tensors belong to the dispose scope in which it is made.
/// </summary>
internal sealed class AdamOptimizer(Tensor weights)
{
    private const double FirstDecay = 0.9;
    private const double SecondDecay = 0.999;

    /// <summary>Keeps the step finite where the gradient has always been zero.</summary>
    private const double Epsilon = 1e-8;

    /// <summary>The running mean of the gradient.</summary>
    public Tensor FirstMoment { get; } = zeros_like(weights);

    /// <summary>The running mean of its square.</summary>
    public Tensor SecondMoment { get; } = zeros_like(weights);

    /// <summary>Moves the weights. Call it inside a dispose scope.</summary>
    /// <param name="gradient">That of the loss.</param>
    /// <param name="number">The number of this step, from 1.</param>
    /// <param name="rate">The learning rate.</param>
    public void Step(Tensor gradient, int number, double rate)
    {
        using IDisposable untracked = no_grad();
        using Scalar firstKept = FirstDecay;
        using Scalar firstAdded = 1 - FirstDecay;
        using Scalar secondKept = SecondDecay;
        using Scalar secondAdded = 1 - SecondDecay;
        FirstMoment.mul_(firstKept).add_(gradient, firstAdded);
        SecondMoment.mul_(secondKept).addcmul_(gradient, gradient, secondAdded);

        // Both means start at zero, so the early ones are too small by a known factor.
        using Scalar stepSize = -rate / (1 - Math.Pow(FirstDecay, number));
        using Scalar rmsBias = Math.Sqrt(1 - Math.Pow(SecondDecay, number));
        using Scalar epsilon = Epsilon;
        using Scalar one = 1;
        Tensor rms = SecondMoment.sqrt().div(rmsBias).add_(epsilon, one);
        weights.addcdiv_(FirstMoment, rms, stepSize);
    }
}
