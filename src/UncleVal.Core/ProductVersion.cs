using System.Reflection;

namespace UncleVal;

/// <summary>The version of UncleVal, for the provenance of what it writes.</summary>
internal static class ProductVersion
{
    public static string Text =>
        typeof(ProductVersion)
            .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
            .InformationalVersion;
}
