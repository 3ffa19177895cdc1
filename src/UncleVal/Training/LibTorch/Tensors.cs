using System.Runtime.InteropServices;
using static TorchSharp.torch;

namespace UncleVal.Training.LibTorch;

/// <summary>Copies single-precision values into and out of tensors.</summary>
internal static class Tensors
{
    public static Tensor From(ReadOnlySpan<float> values, Device device, params long[] shape)
    {
        Tensor tensor = Empty(shape);
        values.CopyTo(Memory(tensor));
        return To(tensor, device);
    }

    /// <summary>A tensor in main memory, whatever defaults the application has given TorchSharp.</summary>
    public static Tensor Empty(params long[] shape) => empty(shape, ScalarType.Float32, CPU);

    /// <summary>The storage of a contiguous tensor in main memory, valid while the tensor lives.</summary>
    public static Span<float> Memory(Tensor tensor) => MemoryMarshal.Cast<byte, float>(tensor.bytes);

    public static Tensor To(Tensor tensor, Device device) =>
        device.type == TorchSharp.DeviceType.CPU ? tensor : tensor.to(device);

    public static float[] Values(Tensor tensor)
    {
        using var scope = NewDisposeScope();
        return Memory(tensor.detach().cpu().contiguous()).ToArray();
    }
}
