using System.CommandLine;

namespace UncleVal.Cli;

/// <summary>
/// Parses the command line, runs the command, and turns a user's mistake into one message and an exit code.
/// </summary>
internal static class Runner
{
    private const int BadData = 1,
        BadUsage = 2,
        Interrupted = 130;

    public static int Run(Command root, string[] args)
    {
        // Response files are off, so that a path may begin with '@'.
        ParseResult parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            string command = parsed.CommandResult.Command == root ? "" : parsed.CommandResult.Command.Name + " ";
            return Fail(BadUsage, $"{parsed.Errors[0].Message} See 'uncleval {command}--help'.");
        }

        try
        {
            return parsed.Invoke(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
            );
        }
        catch (Exception e) when (Cause<UncleValException>(e) is { } cause)
        {
            return Fail(BadData, cause.Message);
        }
        catch (Exception e) when (Cause<OperationCanceledException>(e) is not null)
        {
            return Fail(Interrupted, "Interrupted.");
        }
        catch (ArgumentException e)
        {
            return Fail(
                BadUsage,
                e.ParamName is null
                    ? e.Message
                    : e.Message.Replace($" (Parameter '{e.ParamName}')", "", StringComparison.Ordinal)
            );
        }
        catch (Exception e)
            when ((Cause<IOException>(e) ?? (Exception?)Cause<UnauthorizedAccessException>(e)) is { } cause)
        {
            return Fail(BadData, cause.Message);
        }
    }

    /// <summary>
    /// The first exception of a type in the chain: ML.NET and the thread pool wrap what is thrown inside them.
    /// </summary>
    public static T? Cause<T>(Exception? exception)
        where T : Exception => exception is null ? null : exception as T ?? Cause<T>(exception.InnerException);

    private static int Fail(int exitCode, string message)
    {
        Console.Error.WriteLine("error: " + message);
        return exitCode;
    }
}
