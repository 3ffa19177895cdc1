using Microsoft.ML.Runtime;

namespace UncleVal.Stages;

/// <summary>Messages for <c>MLContext.Log</c>. Their source ends in "UncleVal".</summary>
internal static class HostLog
{
    private const string Source = "UncleVal";

    public static void Info(this IHostEnvironment host, string message)
    {
        using IChannel channel = host.Start(Source);
        channel.Info(MessageSensitivity.UserData, "{0}", message);
    }

    public static void Warn(this IHostEnvironment host, string message)
    {
        using IChannel channel = host.Start(Source);
        channel.Warning(MessageSensitivity.UserData, "{0}", message);
    }
}
