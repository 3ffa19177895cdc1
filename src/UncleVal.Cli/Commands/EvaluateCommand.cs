using System.CommandLine;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval evaluate</c>.</summary>
internal static class EvaluateCommand
{
    public static Command Create() => new("evaluate", "Test whether a catalog's errors are right, before and after a model.");
}
