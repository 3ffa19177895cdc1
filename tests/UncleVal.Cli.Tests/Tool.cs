namespace UncleVal.Cli.Tests;

/// <summary>
/// Runs the tool inside the test's process, which saves the seconds that a new one spends on compiling itself. A test
/// of signals, limits, the environment or the start itself uses <see cref="Command.Uncleval"/>. The console is shared
/// by all threads, so the tests of this project must not run in parallel.
/// </summary>
internal static class Tool
{
    public static Command Run(params string[] arguments)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        TextWriter originalOutput = Console.Out;
        TextWriter originalError = Console.Error;
        Console.SetOut(output);
        Console.SetError(error);
        try
        {
            int exitCode = Runner.Run(arguments);
            return new Command(exitCode, output.ToString(), error.ToString());
        }
        finally
        {
            Console.SetOut(originalOutput);
            Console.SetError(originalError);
        }
    }
}
