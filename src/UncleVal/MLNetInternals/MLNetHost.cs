using Microsoft.ML.Runtime;

namespace UncleVal.MLNetInternals;

/// <summary>
/// The MLContext behind a catalog such as <c>ml.Data</c> or <c>ml.Transforms</c>, which ML.NET keeps internal.
/// </summary>
internal static class MLNetHost
{
    private static readonly string MLNetVersion = TestedVersions.Of(typeof(IHostEnvironment).Assembly);

    public static void RequireTestedVersion() => TestedVersions.MLNet.Require(MLNetVersion);

    public static IHostEnvironment Of(object catalog)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        RequireTestedVersion();
        return (IHostEnvironment)Property(catalog, "IInternalCatalog", "Environment")!;
    }

    /// <summary>The context's seed, or null when it was created without one.</summary>
    public static int? Seed(this IHostEnvironment host) => (int?)Property(host, "IHostEnvironmentInternal", "Seed");

    public static int? GpuDeviceId(this IHostEnvironment host) =>
        (int?)Property(host, "IHostEnvironmentInternal", "GpuDeviceId");

    public static bool FallbackToCpu(this IHostEnvironment host) =>
        (bool)Property(host, "IHostEnvironmentInternal", "FallbackToCpu")!;

    /// <summary>The error for an internal member that this version of ML.NET no longer has.</summary>
    public static UncleValException Moved(string member) =>
        new(
            $"This version of ML.NET ({MLNetVersion}) has no {member}, which UncleVal relies on. "
                + TestedVersions.MLNet.Remedy
        );

    private static object? Property(object target, string interfaceName, string name) =>
        (
            target.GetType().GetInterface(interfaceName)?.GetProperty(name) ?? throw Moved($"{interfaceName}.{name}")
        ).GetValue(target);
}
