using System.Reflection;
using System.Text.RegularExpressions;
using UncleVal.Cli.Commands;

namespace UncleVal.Cli.Tests;

/// <summary>A library's messages speak of its API. Only the tool knows the command line.</summary>
public partial class LibraryMessageTests
{
    private static readonly string[] Libraries =
    [
        "UncleVal.Runtime",
        "UncleVal.Core",
        "UncleVal.Catalogs",
        "UncleVal",
        "UncleVal.Onnx",
        "UncleVal.Reports",
    ];

    /// <summary>Whether a name such as CatalogOptions.Visits is part of the API.</summary>
    internal static bool IsPublicProperty(string name) =>
        Libraries
            .SelectMany(library => Assembly.Load(library).GetExportedTypes())
            .Any(type => type.GetProperties().Any(property => $"{type.Name}.{property.Name}" == name));

    [Test]
    public void NoLibraryNamesAFlagOrACommand()
    {
        System.CommandLine.Command[] commands = CommandList.All();
        IEnumerable<string> flags = commands.SelectMany(command => command.Options).Select(option => option.Name);
        IEnumerable<string> calls = commands.Select(command => "uncleval " + command.Name);
        var mention = new Regex($@"(?<![\w-])({string.Join('|', flags.Concat(calls).Distinct())})\b");

        Assert.That(LinesWithText().Where(line => mention.IsMatch(line)), Is.Empty);
    }

    [Test]
    public void EveryOptionThatAMessageNamesExists()
    {
        string[] named = [.. LinesWithText().SelectMany(line => NamedOption().Matches(line)).Select(m => m.Value)];

        Assert.That(named, Is.Not.Empty);
        Assert.That(named.Distinct().Where(name => !IsPublicProperty(name)), Is.Empty);
    }

    /// <summary>The libraries' lines that hold a string, from its start on, each after its file's name.</summary>
    private static IEnumerable<string> LinesWithText() =>
        from library in Libraries
        from file in Directory.GetFiles(Repository.PathOf($"src/{library}"), "*.cs", SearchOption.AllDirectories)
        from line in File.ReadLines(file)
        where line.Contains('"') && !line.TrimStart().StartsWith("//", StringComparison.Ordinal)
        select $"{Path.GetFileNameWithoutExtension(file)}: {line[line.IndexOf('"')..]}";

    /// <summary>Not code: an option of .NET, a method's call, or a part of an interpolated string.</summary>
    [GeneratedRegex(
        @"(?<=[ ""(])(?<!\{[^}]*)(?!String|Regex)[A-Z]\w+(Options|Cuts|Thresholds|Boundaries)\.[A-Z]\w*\b(?!\()"
    )]
    private static partial Regex NamedOption();
}
