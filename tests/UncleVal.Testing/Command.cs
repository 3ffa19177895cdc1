using System.Diagnostics;

namespace UncleVal.Testing;

/// <summary>A program that has run to its end.</summary>
public sealed record Command(int ExitCode, string Output, string Error)
{
    private static readonly TimeSpan Timeout = TimeSpan.FromMinutes(10);

    public static Command Run(string program, params string[] arguments) =>
        Run(new ProcessStartInfo(program, arguments));

    public static Command Run(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using Process process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> error = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(Timeout))
        {
            process.Kill(entireProcessTree: true);
            throw new TimeoutException($"{start.FileName} {string.Join(' ', start.ArgumentList)} hung.");
        }
        return new Command(process.ExitCode, output.Result, error.Result);
    }

    /// <summary>Runs the <c>uncleval</c> tool that was built with the tests.</summary>
    public static Command Uncleval(params string[] arguments) =>
        Run("dotnet", [Repository.Program("UncleVal.Cli"), .. arguments]);

    /// <summary>This run, which must have exited with 0.</summary>
    public Command Succeeded() =>
        ExitCode == 0 ? this : throw new InvalidOperationException($"Exit code {ExitCode}.\n{Output}\n{Error}");
}
