using System.CommandLine;
using System.CommandLine.Help;
using UncleVal.Cli.Arguments;
using UncleVal.Cli.Commands;
using UncleVal.Cli.Help;
using UncleVal.Cli.Output;
using UncleVal.Cli.Text;

namespace UncleVal.Cli;

/// <summary>
/// Parses the command line, runs the command, and turns a user's mistake into one message and an exit code.
/// </summary>
internal static class Runner
{
    public static int Run(string[] args, TextWriter output, TextWriter error)
    {
        ParseResult parsed = Parse(args);
        if (args.Length == 0)
        {
            error.WriteLine(HelpText.Short(parsed.RootCommandResult.Command, Terminal.Width));
            return Failure.BadUsage;
        }
        if (parsed.Errors.Count > 0)
            return Report(new Failure(Failure.BadUsage, UsageErrors.Explain(parsed)), error);

        try
        {
            if (parsed.Action == parsed.CommandResult.Command.Action)
                Outputs.RequireApart(parsed);
            return parsed.Invoke(
                new InvocationConfiguration
                {
                    Output = output,
                    Error = error,
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = null,
                }
            );
        }
        catch (ArgumentException) when (UsageErrors.BlankValue(parsed) is { } message)
        {
            return Report(new Failure(Failure.BadUsage, message), error);
        }
        catch (Exception e)
        {
            return Report(e, error, parsed.CommandResult.Command);
        }
    }

    public static ParseResult Parse(string[] args)
    {
        // A RootCommand would take its name from the assembly.
        var root = new Command("uncleval", "Calibrate the photometric uncertainties of light-curve catalogs.")
        {
            new HelpOption { Action = new HelpText.Printer(HelpText.Short) },
            new HelpOption("--help-all") { Action = new HelpText.Printer(HelpText.Full) },
            new VersionOption(),
        };
        foreach (Command command in CommandList.All())
            root.Add(command);
        OptionNames.LearnFlagsOf(root.Subcommands);
        root.Add(CompletionCommand.Create());

        if (args is ["help", .. string[] topic])
            args = [.. topic, "--help"];

        // Response files are off, so that a path may begin with '@'.
        return root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
    }

    /// <summary>Tells the user what went wrong, and returns the exit code.</summary>
    public static int Report(Exception exception, TextWriter error, Command? command = null)
    {
        int exitCode = Report(Failure.Of(exception, command), error);
        if (exitCode == Failure.Bug)
            error.WriteLine(ControlCharacters.EscapeEachLine(exception.ToString()));
        return exitCode;
    }

    private static int Report(Failure failure, TextWriter error)
    {
        error.WriteLine("error: " + ControlCharacters.Escape(failure.Message));
        return failure.ExitCode;
    }
}
