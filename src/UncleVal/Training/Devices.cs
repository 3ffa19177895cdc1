using Microsoft.ML.Runtime;
using UncleVal.MLNetInternals;
using static TorchSharp.torch;

namespace UncleVal.Training;

/// <summary>
/// Follows <c>MLContext.GpuDeviceId</c> and <c>FallbackToCpu</c>, as ML.NET's own TorchSharp trainers do.
/// </summary>
internal static class Devices
{
    public static Device Choose(IHostEnvironment host, Action<string> warn)
    {
        if (host.GpuDeviceId() is not { } id || id < 0)
            return CPU;
        if (cuda.is_available() && id < cuda.device_count())
            return new Device(TorchSharp.DeviceType.CUDA, id);
        if (!host.FallbackToCpu())
        {
            throw new UncleValException(
                $"There is no CUDA device {id}. Add a CUDA libtorch package, clear GpuDeviceId, or set FallbackToCpu."
            );
        }

        warn($"There is no CUDA device {id}, so training runs on the CPU.");
        return CPU;
    }
}
