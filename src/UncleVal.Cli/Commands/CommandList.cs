using System.CommandLine;

namespace UncleVal.Cli.Commands;

/// <summary>The tool's commands.</summary>
internal static class CommandList
{
    /// <summary>A new instance of each, in the order in which the help lists them.</summary>
    public static Command[] All() =>
        [
            DemoCommand.Create(),
            SimulateCommand.Create(),
            FetchCommand.Create(),
            InspectCommand.Create(),
            TrainCommand.Create(),
            EvaluateCommand.Create(),
            ScoreCommand.Create(),
            DetrendCommand.Create(),
            BinCommand.Create(),
            VariablesCommand.Create(),
            PeriodsCommand.Create(),
            PlotCommand.Create(),
            ExportCommand.Create(),
        ];
}
