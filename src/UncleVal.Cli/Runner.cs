using System.CommandLine;
using System.CommandLine.Parsing;

namespace UncleVal.Cli;

/// <summary>
/// Parses the command line, runs the command, and turns a user's mistake into one message and an exit code.
/// </summary>
internal static class Runner
{
    public static int Run(Command root, string[] args)
    {
        // Response files are off, so that a path may begin with '@'.
        ParseResult parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            string command = parsed.CommandResult.Command == root ? "" : parsed.CommandResult.Command.Name + " ";
            return Fail(Failure.BadUsage, $"{parsed.Errors[0].Message} See 'uncleval {command}--help'.");
        }

        try
        {
            return parsed.Invoke(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
            );
        }
        catch (ArgumentException) when (BlankValue(parsed) is { } name)
        {
            return Fail(Failure.BadUsage, $"{name} is blank. Give it a value; a shell variable may be unset.");
        }
        catch (Exception e)
        {
            var failure = Failure.Of(e);
            Fail(failure.ExitCode, failure.Message);
            if (failure.ExitCode == Failure.Bug)
                Console.Error.WriteLine(e);
            return failure.ExitCode;
        }
    }

    /// <summary>
    /// The first exception of a type in the chain: ML.NET and the thread pool wrap what is thrown inside them.
    /// </summary>
    public static T? Cause<T>(Exception? exception)
        where T : Exception => exception is null ? null : exception as T ?? Cause<T>(exception.InnerException);

    /// <summary>
    /// The name of an option or argument whose value is blank. .NET refuses a blank path in words that name neither.
    /// </summary>
    private static string? BlankValue(ParseResult parsed) =>
        parsed.CommandResult.Children.FirstOrDefault(given =>
            given.Tokens.Any(token => string.IsNullOrWhiteSpace(token.Value))
        ) switch
        {
            OptionResult option => option.Option.Name,
            ArgumentResult argument => argument.Argument.Name,
            _ => null,
        };

    private static int Fail(int exitCode, string message)
    {
        Console.Error.WriteLine("error: " + message);
        return exitCode;
    }
}
