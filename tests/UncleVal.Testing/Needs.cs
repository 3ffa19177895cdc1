using NUnit.Framework;

namespace UncleVal.Testing;

/// <summary>
/// What a test needs beyond the SDK. An unmet need skips the test, or fails it when UNCLEVAL_REQUIRE_ALL is 1.
/// </summary>
public static class Needs
{
    /// <summary>Where the test data is looked for.</summary>
    public static string DataRoot =>
        Environment.GetEnvironmentVariable("UNCLEVAL_TEST_DATA") ?? Repository.PathOf("../shared/data");

    public static void That(bool present, string reason)
    {
        if (present)
            return;
        if (Environment.GetEnvironmentVariable("UNCLEVAL_REQUIRE_ALL") == "1")
            Assert.Fail(reason);
        Assert.Ignore(reason);
    }

    /// <summary>A file or folder of the test data that the project does not redistribute.</summary>
    public static string Data(string relative)
    {
        string path = Path.GetFullPath(Path.Combine(DataRoot, relative));
        That(
            Path.Exists(path),
            $"Needs the test data '{relative}': set UNCLEVAL_TEST_DATA to the folder that holds it."
        );
        return path;
    }

    /// <summary>The full path of a program on PATH.</summary>
    public static string Program(string name)
    {
        string? found = OnPath(name).FirstOrDefault();
        That(found is not null, $"Needs '{name}' on PATH.");
        return found!;
    }

    /// <summary>A Python interpreter that can import the given modules.</summary>
    public static string Python(params string[] modules)
    {
        string imports = string.Join(", ", modules);
        string? found = OnPath("python3")
            .FirstOrDefault(python => Command.Run(python, "-c", "import " + imports).ExitCode == 0);
        That(found is not null, $"Needs python3 with {imports}.");
        return found!;
    }

    private static IEnumerable<string> OnPath(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .Where(File.Exists);
}
