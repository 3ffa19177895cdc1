using System.Reflection;

namespace UncleVal.MLNetInternals;

/// <summary>
/// The releases of a package whose internals UncleVal relies on. NuGet only warns when an application asks for another,
/// so they are checked at run time too. Directory.Packages.props has the same ranges.
/// </summary>
/// <param name="Package">The package's name.</param>
/// <param name="Releases">Each as major.minor, which stands for all its patches.</param>
internal sealed record TestedVersions(string Package, params string[] Releases)
{
    public static readonly TestedVersions MLNet = new("Microsoft.ML", "5.0", "6.0");

    public static readonly TestedVersions TorchSharp = new("TorchSharp", "0.107");

    public string Remedy => $"Reference {Package} {string.Join(" or ", Releases)}, or a newer UncleVal.";

    /// <summary>The version of the package that an assembly came in.</summary>
    public static string Of(Assembly assembly)
    {
        string? stated = assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion;
        return stated?.Split('+')[0] ?? $"{assembly.GetName().Version}";
    }

    public void Require(string version)
    {
        if (!Array.Exists(Releases, release => version.StartsWith(release + ".", StringComparison.Ordinal)))
        {
            throw new UncleValException(
                $"The application uses {Package} {version}. UncleVal relies on that package's internals, and has not "
                    + $"been tested with this version. {Remedy}"
            );
        }
    }
}
