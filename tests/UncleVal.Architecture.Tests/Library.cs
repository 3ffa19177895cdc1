using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace UncleVal.Architecture.Tests;

/// <summary>
/// A compiled library, and the source folder of each of its types. The folder is read from the sources, because a
/// public type is in the root namespace wherever its file is.
/// </summary>
internal sealed partial class Library
{
    /// <summary>The name of the project's own folder.</summary>
    public const string Root = ".";

    private static readonly Dictionary<string, Library> Loaded = [];

    private readonly Dictionary<string, string> folderOfType = [];

    private Library(string name)
    {
        Code = new ArchLoader().LoadAssembly(System.Reflection.Assembly.Load(name)).Build();
        string project = Repository.PathOf($"src/{name}");
        foreach (string path in Directory.EnumerateFiles(project, "*.cs", SearchOption.AllDirectories))
        {
            string folder = Path.GetRelativePath(project, Path.GetDirectoryName(path)!).Replace('\\', '/');
            string source = File.ReadAllText(path);
            string space = NamespaceLine().Match(source).Groups[1].Value;
            foreach (Match type in TopLevelType().Matches(source))
            {
                string typeName = type.Groups["name"].Value;
                folderOfType[$"{space}.{typeName}"] = folder;
                Declarations.Add(new Declaration(folder, space, typeName, type.Groups["access"].Value == "public"));
            }
        }
    }

    public ArchUnitNET.Domain.Architecture Code { get; }

    public List<Declaration> Declarations { get; } = [];

    public static Library Named(string name)
    {
        if (!Loaded.TryGetValue(name, out Library? library))
            Loaded[name] = library = new Library(name);
        return library;
    }

    /// <summary>The folder of a type, or null for one that is generated or from another assembly.</summary>
    public string? FolderOf(IType type)
    {
        // A nested type follows a '+', and a generic type's number of arguments follows a '`'.
        string topLevelName = type.FullName.Split('+', '`')[0];
        return folderOfType.GetValueOrDefault(topLevelName);
    }

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex NamespaceLine();

    [GeneratedRegex(
        @"^(?<access>public|internal) ([a-z]+ )*(class|struct|record|interface|enum|delegate \S+) (?<name>[A-Z]\w*)",
        RegexOptions.Multiline
    )]
    private static partial Regex TopLevelType();

    internal sealed record Declaration(string Folder, string Namespace, string Name, bool IsPublic);
}
