using System.CommandLine;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval simulate</c>.</summary>
internal static class SimulateCommand
{
    public static Command Create() => new("simulate", "Write a simulated survey whose true errors are known.");
}
