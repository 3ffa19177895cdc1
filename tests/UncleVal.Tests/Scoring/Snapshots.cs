namespace UncleVal.Tests.Scoring;

internal static class Snapshots
{
    /// <summary>The bytes of every file below a folder, by relative path.</summary>
    public static Dictionary<string, byte[]> Of(string root) =>
        Directory
            .GetFiles(root, "*", SearchOption.AllDirectories)
            .ToDictionary(file => Path.GetRelativePath(root, file).Replace('\\', '/'), File.ReadAllBytes);
}
