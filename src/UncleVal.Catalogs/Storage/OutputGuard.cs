using System.IO.Enumeration;

namespace UncleVal.Storage;

/// <summary>
/// Keeps an output apart from what is read. It opens no file, and compares paths with every link resolved.
/// </summary>
internal static class OutputGuard
{
    /// <summary>Linux gives up on a path after this many links, which it takes for a loop.</summary>
    private const int MaxLinks = 40;

    private static readonly bool IgnoresCase = !OperatingSystem.IsLinux();

    /// <summary>Refuses an output that would replace an input, or would be read as part of one.</summary>
    /// <param name="output">The path to write.</param>
    /// <param name="fillsFolder">Whether the output may be a folder in which files of any name are written.</param>
    /// <param name="inputs">Files, folders and patterns. Addresses and missing paths are passed over.</param>
    public static void RequireApart(string output, bool fillsFolder, IEnumerable<string> inputs)
    {
        string[] written = RealPath(output);
        foreach (string input in inputs)
        {
            if (!PlacesOf(input).Any(place => Meets(written, fillsFolder, place.Path, place.Pattern)))
                continue;
            throw new UncleValException(
                $"The output '{output}' would replace or become part of the input '{input}', which is never "
                    + "overwritten or added to. Choose a path outside it."
            );
        }
    }

    /// <summary>Whether two paths name one file, which need not exist.</summary>
    public static bool AreSame(string first, string second) => Below(RealPath(first), RealPath(second)) is [];

    /// <summary>The file that a path leads to.</summary>
    public static string Resolve(string path) => Path.Combine(RealPath(path));

    private static bool Meets(string[] written, bool fillsFolder, string[] place, string[] pattern) =>
        Below(place, written) is { } names
            ? Matches(names, pattern, fillsFolder)
            : fillsFolder && pattern is [] && Below(written, place) is not null;

    /// <summary>Whether a pattern reads a path. A folder that it matches is read to any depth.</summary>
    private static bool Matches(ReadOnlySpan<string> names, ReadOnlySpan<string> pattern, bool fillsFolder)
    {
        if (pattern is [])
            return true;
        if (names is [])
            return fillsFolder;
        if (pattern[0] == "**")
            return Matches(names, pattern[1..], fillsFolder) || Matches(names[1..], pattern, fillsFolder);
        return FileSystemName.MatchesSimpleExpression(pattern[0], names[0], IgnoresCase)
            && Matches(names[1..], pattern[1..], fillsFolder);
    }

    /// <summary>
    /// Where an input begins and where each link within it leads, with what is left of its pattern at that place.
    /// </summary>
    private static IEnumerable<(string[] Path, string[] Pattern)> PlacesOf(string input)
    {
        string[] parts = input.Split('/', Path.DirectorySeparatorChar);
        int first = Path.Exists(input) ? -1 : Array.FindIndex(parts, part => part.AsSpan().ContainsAny('*', '?'));
        string root = first < 0 ? input : Path.Join(first == 0 ? "." : string.Join('/', parts[..first]), "/");
        string[] whole = first < 0 ? [] : [.. parts[first..].Where(part => part is not ("" or "."))];
        if (!Path.Exists(root))
            yield break;

        var seen = new HashSet<(string, int)>();
        var pending = new Stack<(string Path, string[] Pattern)>([(root, whole)]);
        while (pending.TryPop(out (string Path, string[] Pattern) next))
        {
            string real = Resolve(next.Path);
            if (!seen.Add((real, next.Pattern.Length)) || (next.Pattern is not [] && !Directory.Exists(real)))
                continue;
            yield return (RealPath(real), next.Pattern);
            if (!Directory.Exists(real))
                continue;
            if (next.Pattern is ["**", .. string[] rest])
                pending.Push((real, rest));

            // A plain file is covered by its folder's place, so only folders and links are followed.
            var everything = new EnumerationOptions { AttributesToSkip = 0 };
            string[] left = next.Pattern is [] or ["**", ..] ? next.Pattern : next.Pattern[1..];
            foreach (FileSystemInfo entry in new DirectoryInfo(real).EnumerateFileSystemInfos("*", everything))
            {
                bool isMatch = next.Pattern is [] || Matches([entry.Name], next.Pattern.AsSpan(0, 1), false);
                if (isMatch && (entry is DirectoryInfo || entry.LinkTarget is not null))
                    pending.Push((entry.FullName, left));
            }
        }
    }

    /// <summary>The names that lead from a folder down to a path, or null if the path is not in it.</summary>
    private static string[]? Below(string[] folder, string[] path)
    {
        StringComparer comparer = IgnoresCase ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal;
        return path.Take(folder.Length).SequenceEqual(folder, comparer) ? path[folder.Length..] : null;
    }

    /// <summary>The root and the names below it, of which none is a link.</summary>
    private static string[] RealPath(string path)
    {
        var real = new List<string>();
        int links = 0;
        void Follow(string way)
        {
            string root = Path.GetPathRoot(way) ?? "";
            if (root.Length > 0)
                real = [root];
            foreach (string name in way[root.Length..].Split('/', Path.DirectorySeparatorChar))
            {
                if (name == ".." && real.Count > 1)
                    real.RemoveAt(real.Count - 1);
                if (name is "" or "." or "..")
                    continue;
                if (new FileInfo(Path.Combine([.. real, name])).LinkTarget is { } target && links++ < MaxLinks)
                    Follow(target);
                else
                    real.Add(name);
            }
        }

        Follow(Path.GetFullPath(path));
        return [.. real];
    }
}
