using System.CommandLine;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval fetch</c>.</summary>
internal static class FetchCommand
{
    public static Command Create() => new("fetch", "Download light curves from a TAP service.");
}
