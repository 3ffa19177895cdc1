namespace UncleVal.Testing;

/// <summary>The checkout that the tests were built from.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string PathOf(string relative) => Path.GetFullPath(Path.Combine(Root, relative));

    /// <summary>
    /// The main assembly of a program of this solution, in the configuration that the tests were built in.
    /// </summary>
    public static string Program(string project)
    {
        string pivot = new DirectoryInfo(AppContext.BaseDirectory).Name;
        return PathOf($"artifacts/bin/{project}/{pivot}/{project}.dll");
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "UncleVal.sln")))
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        return folder.FullName;
    }
}
