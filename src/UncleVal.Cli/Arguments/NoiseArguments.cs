using System.CommandLine;

namespace UncleVal.Cli.Arguments;

/// <summary>The options of each command that fits the noise model to its catalog.</summary>
internal sealed class NoiseArguments
{
    private readonly Option<string[]> conditions = new("--conditions")
    {
        Description = "The columns that a star may respond to, in place of the seeing, the sky and the airmass.",
        HelpName = "NAME,...|none",
    };
    private readonly Option<bool> keepErrors = new("--keep-errors")
    {
        Description = "Take the reported errors as they are, and as white, in place of learning them.",
    };

    public NoiseArguments(Command command)
    {
        command.Add(conditions);
        command.Add(keepErrors);
    }

    /// <summary>Whether the user set any of them.</summary>
    public bool AreGiven(ParseResult parsed) => parsed.GetValue(keepErrors) || parsed.GetValue(conditions) is [_, ..];

    public DetrendOptions Options(ParseResult parsed, Output.Terminal terminal, Cluster? cluster)
    {
        string[] names = [.. (parsed.GetValue(conditions) ?? []).SelectMany(OptionSetters.List)];
        return new DetrendOptions
        {
            Conditions = names switch
            {
                [] => null,
                ["none"] => [],
                _ => names,
            },
            KeepReportedErrors = parsed.GetValue(keepErrors),
            Cluster = cluster,
            Progress = cluster is { Rank: > 0 } ? null : terminal,
            CancellationToken = terminal.Cancellation,
        };
    }
}
