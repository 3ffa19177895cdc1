using System.CommandLine;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval score</c>.</summary>
internal static class ScoreCommand
{
    public static Command Create() => new("score", "Write a copy of a catalog with corrected errors.");
}
