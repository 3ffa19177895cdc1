using System.Diagnostics;

namespace UncleVal.Benchmarks.Speed;

/// <summary>Times whole processes, from their start to their exit, and other long work.</summary>
internal static class Runs
{
    private const int Rounds = 5;

    public static string[] Uncleval(params string[] arguments) =>
        ["dotnet", Repository.Program("UncleVal.Cli"), .. arguments];

    /// <summary>This program, to run a peer in a process of its own.</summary>
    public static string[] Peer(params string[] arguments) =>
        ["dotnet", typeof(Runs).Assembly.Location, "peer", .. arguments];

    public static string[] OnCores(int count, string[] command) => ["taskset", "-c", $"0-{count - 1}", .. command];

    public static double Seconds(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    public static double Seconds(string[] command) => Seconds(() => Command.Run(command[0], command[1..]).Succeeded());

    /// <summary>
    /// Each command's median time. They take turns, so that a change in the machine's load falls on all alike.
    /// </summary>
    /// <param name="scratch">The folder that the commands write into, which is emptied after each.</param>
    /// <param name="commands">The programs with their arguments.</param>
    public static double[] MedianSeconds(string scratch, params string[][] commands)
    {
        double Once(string[] command)
        {
            FlushDisk();
            Directory.CreateDirectory(scratch);
            double seconds = Seconds(command);
            Directory.Delete(scratch, recursive: true);
            return seconds;
        }

        return Medians(Rounds, commands, Once);
    }

    /// <summary>The same for short work in this process, once its code is compiled.</summary>
    public static double[] MedianSeconds(params Action[] works)
    {
        Medians(Rounds, works, Seconds);
        return Medians(3 * Rounds, works, Seconds);
    }

    /// <summary>
    /// The wall time, and the high-water mark of resident memory that the system keeps, read until the process exits.
    /// </summary>
    public static (double Seconds, long PeakBytes) Watch(string[] command)
    {
        FlushDisk();
        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(
            new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true }
        )!;
        process.BeginOutputReadLine();
        long peak = 0;
        do
        {
            try
            {
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
            catch (InvalidOperationException) when (process.HasExited)
            {
                break;
            }
        } while (!process.WaitForExit(20));
        return process.ExitCode == 0
            ? (clock.Elapsed.TotalSeconds, peak)
            : throw new InvalidOperationException($"{string.Join(' ', command)} failed.");
    }

    /// <summary>Writing earlier files back to disk would take a core from the next run.</summary>
    private static void FlushDisk() => Command.Run("sync").Succeeded();

    private static double[] Medians<T>(int count, T[] works, Converter<T, double> time)
    {
        double[][] rounds = [.. Enumerable.Range(0, count).Select(_ => Array.ConvertAll(works, time))];
        return [.. works.Select((_, i) => rounds.Select(round => round[i]).Order().ElementAt(count / 2))];
    }
}
