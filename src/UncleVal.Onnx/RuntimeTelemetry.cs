using System.Runtime.InteropServices;

namespace UncleVal.Onnx;

/// <summary>
/// ONNX Runtime reports its use to Microsoft unless told not to. Scoring a local file should not touch the network.
/// </summary>
internal static partial class RuntimeTelemetry
{
    private const string Variable = "ORT_DISABLE_TELEMETRY";

    /// <summary>
    /// Takes effect only before the runtime's first use in the process. A user's own setting is kept.
    /// </summary>
    public static void TurnOff()
    {
        if (Environment.GetEnvironmentVariable(Variable) is not null)
            return;
        Environment.SetEnvironmentVariable(Variable, "1");

        // On Unix that changes only .NET's copy of the environment.
        if (!OperatingSystem.IsWindows())
            _ = SetEnv(Variable, "1", overwrite: 0);
    }

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetEnv(string name, string value, int overwrite);
}
