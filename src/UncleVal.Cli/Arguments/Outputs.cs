using System.CommandLine;
using System.CommandLine.Parsing;
using UncleVal.Storage;

namespace UncleVal.Cli.Arguments;

/// <summary>
/// The one check of what a command will write, which the runner makes before any command starts. The options named in
/// <see cref="Names"/> are outputs. The arguments are inputs, and so is every other option that names a file, or whose
/// help calls its value a CATALOG. An output whose help calls it a DIR is a folder that files are added to, and a PATH
/// is a copy of the input, which may be a file or a folder.
/// </summary>
internal static class Outputs
{
    /// <summary>The options that name something to write.</summary>
    private static readonly string[] Names =
    [
        "--out",
        "--report",
        "--save-model",
        "--figures",
        "--checkpoint",
        "--tensorboard",
    ];

    /// <summary>Refuses an output that touches an input or another output, whatever the options.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="implied">Files that are written though no option names them.</param>
    public static void RequireApart(ParseResult parsed, params string[] implied)
    {
        string[] inputs = [.. Inputs(parsed)];
        Output[] outputs = [.. Named(parsed), .. implied.Select(path => new Output("", "FILE", path))];
        if (Array.Find(outputs, output => string.IsNullOrWhiteSpace(output.Path)) is { } blank)
            throw new ArgumentException($"{blank.Option} needs a name.");
        foreach (Output output in outputs)
        {
            OutputGuard.RequireApart(output.Path, fillsFolder: output.Kind == "PATH", inputs);
            if (outputs.Count(other => OutputGuard.AreSame(output.Path, other.Path)) > 1)
                throw new ArgumentException($"'{output.Path}' is named for two outputs. Give each its own name.");
        }
    }

    /// <summary>
    /// Refuses to replace a file unless --overwrite or --resume is given, before the work is spent. A checkpoint is its
    /// own run's to replace.
    /// </summary>
    public static void RequireFree(ParseResult parsed)
    {
        bool replaces = Given(parsed)
            .Any(given => given.Option.Name is "--overwrite" or "--resume" && given.GetValueOrDefault<bool>());
        foreach ((string option, string? kind, string path) in Named(parsed))
        {
            if (kind == "DIR" && File.Exists(path))
                throw new UncleValException($"'{path}' is a file, and {option} takes a folder.");
            if (option != "--checkpoint" && (kind is not ("DIR" or "PATH") || File.Exists(path)))
                AtomicFile.RequireFree(path, replaces);
        }
    }

    private static IEnumerable<OptionResult> Given(ParseResult parsed) =>
        parsed.CommandResult.Children.OfType<OptionResult>();

    private static IEnumerable<Output> Named(ParseResult parsed) =>
        Given(parsed)
            .Where(given => Names.Contains(given.Option.Name))
            .Select(given => new Output(given.Option.Name, given.Option.HelpName, given.GetValueOrDefault<string>()));

    private static IEnumerable<string> Inputs(ParseResult parsed)
    {
        IEnumerable<SymbolResult> files = Given(parsed)
            .Where(given => !Names.Contains(given.Option.Name))
            .Where(given => given.Option.HelpName == "CATALOG" || given.Tokens.Any(token => File.Exists(token.Value)));
        IEnumerable<SymbolResult> arguments = parsed.CommandResult.Children.OfType<ArgumentResult>();
        foreach (Token token in files.Concat(arguments).SelectMany(given => given.Tokens))
        {
            // A HATS catalog may be named by its file of properties, and its visit table lies up to two folders above.
            bool isProperties =
                File.Exists(token.Value) && token.Value.EndsWith("properties", StringComparison.Ordinal);
            string input = isProperties ? Path.GetDirectoryName(Path.GetFullPath(token.Value))! : token.Value;
            yield return input;
            foreach (string table in Directory.Exists(input) ? TableNames.VisitTables : [])
            {
                yield return Path.GetFullPath(Path.Join(input, "..", table));
                yield return Path.GetFullPath(Path.Join(input, "../..", table));
            }
        }
    }

    private sealed record Output(string Option, string? Kind, string Path);
}
