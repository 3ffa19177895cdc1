using System.CommandLine;
using UncleVal.Cli;
using UncleVal.Cli.Commands;

StartupProfile? profile = args is ["score", ..] ? StartupProfile.Start(args[0]) : null;
var root = new RootCommand("Calibrate the photometric uncertainties of light-curve catalogs.")
{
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
