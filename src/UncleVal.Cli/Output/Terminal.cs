using System.CommandLine;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.ML;
using Microsoft.ML.Runtime;
using UncleVal.Cli.Text;

namespace UncleVal.Cli.Output;

/// <summary>
/// One command's output and Ctrl-C: results, warnings, progress (as a bar on a terminal) and cancellation.
/// </summary>
internal sealed class Terminal : IProgress<WorkProgress>, IDisposable
{
    /// <summary>The width of text in a pipe, or on a terminal that does not tell its own.</summary>
    private const int DefaultWidth = 100;

    /// <summary>Longer lines are hard to read.</summary>
    private const int MaxWidth = 120;

    private static readonly TimeSpan RedrawInterval = TimeSpan.FromMilliseconds(100);

    private readonly TextWriter output;
    private readonly TextWriter error;
    private readonly Lock gate = new();
    private readonly CancellationTokenSource cancellation = new();
    private readonly PosixSignalRegistration[] signals;
    private readonly HashSet<string> told = [];
    private ProgressMeter? meter;
    private long stageStart;
    private long lastDrawn;
    private int drawnWidth;

    public Terminal(ParseResult parsed)
    {
        output = parsed.InvocationConfiguration.Output;
        error = parsed.InvocationConfiguration.Error;
        signals =
        [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt),
        ];
    }

    /// <summary>The columns that a line may fill. The last is left free, since writing to it may wrap.</summary>
    public static int Width => Console.IsOutputRedirected ? DefaultWidth : WindowWidth;

    private static int WindowWidth =>
        Console.WindowWidth > 1 ? Math.Min(Console.WindowWidth - 1, MaxWidth) : DefaultWidth;

    /// <summary>Cancelled by the first Ctrl-C. A second one ends the process at once.</summary>
    public CancellationToken Cancellation => cancellation.Token;

    /// <summary>Whether to print the libraries' notes, which say what was assumed about a catalog.</summary>
    public bool PrintsNotes { get; init; } = true;

    /// <summary>A context whose warnings and notes are printed.</summary>
    public MLContext CreateContext(int? seed = null)
    {
        var ml = new MLContext(seed);
        ml.Log += (_, entry) =>
        {
            if (entry.Kind == ChannelMessageKind.Warning)
                Warn(entry.RawMessage);
            else if (PrintsNotes && entry.RawMessage.StartsWith("note: ", StringComparison.Ordinal))
                TellOnce(entry.RawMessage);
        };
        return ml;
    }

    /// <summary>Prints a warning, unless it has been printed already.</summary>
    public void Warn(string message) => TellOnce("warning: " + message);

    /// <summary>Prints a result to standard output.</summary>
    public void Print(string text)
    {
        lock (gate)
        {
            EraseBar();
            output.WriteLine(ControlCharacters.EscapeEachLine(text));
        }
    }

    public void Report(WorkProgress value)
    {
        lock (gate)
        {
            bool isNew = value.Stage != meter?.Stage;

            // A stage may start over, as a fetch does for each piece.
            if (meter is null || isNew || value.Done == 0)
            {
                meter = new ProgressMeter(value);
                stageStart = Stopwatch.GetTimestamp();
            }

            TimeSpan elapsed = Stopwatch.GetElapsedTime(stageStart);
            if (error == Console.Error && !Console.IsErrorRedirected)
            {
                if (isNew || Stopwatch.GetElapsedTime(lastDrawn) >= RedrawInterval)
                    DrawBar(meter.Describe(value, elapsed, withBar: true));
            }
            else if (isNew || meter.TakeLogLine(elapsed))
            {
                string line = isNew ? value.Stage + "..." : meter.Describe(value, elapsed, withBar: false);
                error.WriteLine(ControlCharacters.Escape(line));
            }
        }
    }

    public void Dispose()
    {
        lock (gate)
            EraseBar();
        Array.ForEach(signals, signal => signal.Dispose());
        cancellation.Dispose();
    }

    private void TellOnce(string message)
    {
        lock (gate)
        {
            if (!told.Add(message))
                return;
            EraseBar();
            error.WriteLine(ControlCharacters.Escape(OptionNames.ToFlags(message)));
        }
    }

    private void Interrupt(PosixSignalContext context)
    {
        context.Cancel = !cancellation.IsCancellationRequested;
        cancellation.Cancel();
    }

    private void DrawBar(string line)
    {
        // A line that wrapped could not be drawn over.
        line = ControlCharacters.Escape(line);
        line = line[..Math.Min(line.Length, WindowWidth)];
        error.Write("\r" + line.PadRight(drawnWidth));
        drawnWidth = line.Length;
        lastDrawn = Stopwatch.GetTimestamp();
    }

    private void EraseBar()
    {
        if (drawnWidth > 0)
            error.Write("\r" + new string(' ', drawnWidth) + "\r");
        drawnWidth = 0;
    }
}
