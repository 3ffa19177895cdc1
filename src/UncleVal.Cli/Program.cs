using System.CommandLine;
using System.CommandLine.Help;
using UncleVal.Cli;

StartupProfile? profile = args is ["score", ..] ? StartupProfile.Start(args[0]) : null;

// A RootCommand would take its name from the assembly.
var root = new Command("uncleval", "Calibrate the photometric uncertainties of light-curve catalogs.")
{
    new HelpOption(),
    new VersionOption(),
};
foreach (Command command in CommandList.All())
    root.Add(command);
int exitCode = Runner.Run(root, args);
profile?.Finish(succeeded: exitCode == 0);
return exitCode;
