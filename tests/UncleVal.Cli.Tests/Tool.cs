namespace UncleVal.Cli.Tests;

/// <summary>
/// Runs the tool inside the test's process, which saves the seconds that a new one spends on compiling itself. A test
/// of signals, limits, the environment or the start itself uses <see cref="Command.Uncleval"/>.
/// </summary>
internal static class Tool
{
    public static Command Run(params string[] arguments)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        int exitCode = Runner.Run(arguments, output, error);
        return new Command(exitCode, output.ToString(), error.ToString());
    }
}
