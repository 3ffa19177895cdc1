using System.CommandLine;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval train</c>.</summary>
internal static class TrainCommand
{
    public static Command Create() => new("train", "Learn a catalog's error model from its constant stars.");
}
