using TorchSharp;
using static TorchSharp.torch;

namespace UncleVal.Training.LibTorch;

/// <summary>
/// Stands in for the operations for which TorchSharp makes a <see cref="Scalar"/> and does not hold on to it. If
/// another thread sets off a garbage collection, that is freed while libtorch still reads it.
/// </summary>
internal static class HeldScalars
{
    /// <summary>In place of the operator +.</summary>
    public static Tensor Plus(this Tensor left, Tensor right)
    {
        using Scalar one = 1;
        return left.add(right, one);
    }

    public static Tensor Squared(this Tensor tensor)
    {
        using Scalar two = 2;
        return tensor.pow(two);
    }

    /// <summary>The value of a tensor of one element.</summary>
    public static double Value(this Tensor tensor)
    {
        using Scalar value = tensor.ToScalar();
        return value.ToDouble();
    }
}
