using System.CommandLine;
using System.CommandLine.Help;
using UncleVal.Cli;
using UncleVal.Cli.Commands;

StartupProfile? profile = args is ["score", ..] ? StartupProfile.Start(args[0]) : null;

// A RootCommand would take its name from the assembly.
var root = new Command("uncleval", "Calibrate the photometric uncertainties of light-curve catalogs.")
{
    new HelpOption(),
    new VersionOption(),
    DemoCommand.Create(),
    SimulateCommand.Create(),
    FetchCommand.Create(),
    InspectCommand.Create(),
    TrainCommand.Create(),
    EvaluateCommand.Create(),
    ScoreCommand.Create(),
    ExportCommand.Create(),
};
int exitCode = Runner.Run(root, args);
profile?.Finish(succeeded: exitCode == 0);
return exitCode;
