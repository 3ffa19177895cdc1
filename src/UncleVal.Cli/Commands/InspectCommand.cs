using System.CommandLine;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval inspect</c>.</summary>
internal static class InspectCommand
{
    public static Command Create() => new("inspect", "Describe a catalog or a model.");
}
