using System.CommandLine;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval demo</c>.</summary>
internal static class DemoCommand
{
    public static Command Create() => new("demo", "Simulate a survey, train on it, score it and report the result.");
}
