using System.CommandLine;
using UncleVal.Cli;
using UncleVal.Cli.Commands;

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
return Runner.Run(root, args);
