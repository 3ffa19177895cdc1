using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.ML;
using Microsoft.ML.Runtime;

namespace UncleVal.Cli;

/// <summary>
/// One command's standard error and Ctrl-C: warnings, progress (as a bar on a terminal) and cancellation.
/// </summary>
internal sealed class Terminal : IProgress<WorkProgress>, IDisposable
{
    private const int BarWidth = 30;
    private static readonly TimeSpan RedrawInterval = TimeSpan.FromMilliseconds(100);

    private readonly Lock gate = new();
    private readonly CancellationTokenSource cancellation = new();
    private readonly PosixSignalRegistration[] signals;
    private readonly HashSet<string> warned = [];
    private string? stage;
    private long lastDrawn;
    private int drawnWidth;

    public Terminal() =>
        signals = [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt),
        ];

    /// <summary>Cancelled by the first Ctrl-C. A second one ends the process at once.</summary>
    public CancellationToken Cancellation => cancellation.Token;

    /// <summary>A context whose warnings are printed.</summary>
    public MLContext CreateContext(int? seed = null)
    {
        var ml = new MLContext(seed);
        ml.Log += (_, entry) =>
        {
            if (entry.Kind == ChannelMessageKind.Warning)
                Warn(entry.RawMessage);
        };
        return ml;
    }

    /// <summary>Prints a warning, unless it has been printed already.</summary>
    public void Warn(string message)
    {
        lock (gate)
        {
            if (!warned.Add(message))
                return;
            EraseBar();
            Console.Error.WriteLine("warning: " + OptionNames.ToFlags(message));
        }
    }

    /// <summary>Prints a result to standard output.</summary>
    public void Print(string text)
    {
        lock (gate)
        {
            EraseBar();
            Console.Out.WriteLine(text);
        }
    }

    public void Report(WorkProgress value)
    {
        lock (gate)
        {
            bool isNew = value.Stage != stage;
            stage = value.Stage;
            if (Console.IsErrorRedirected)
            {
                if (isNew)
                    Console.Error.WriteLine(stage + "...");
            }
            else if (isNew || Stopwatch.GetElapsedTime(lastDrawn) >= RedrawInterval)
            {
                DrawBar(value);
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

    private void Interrupt(PosixSignalContext context)
    {
        context.Cancel = !cancellation.IsCancellationRequested;
        cancellation.Cancel();
    }

    private void DrawBar(WorkProgress value)
    {
        string line = $"{value.Stage} {value.Done:N0}";
        if (value.Total > 0)
        {
            double share = Math.Clamp((double)value.Done / value.Total, 0, 1);
            line =
                $"{value.Stage} [{new string('#', (int)(share * BarWidth)).PadRight(BarWidth, '-')}] {share * 100:F0}%";
        }
        Console.Error.Write("\r" + line.PadRight(drawnWidth));
        drawnWidth = line.Length;
        lastDrawn = Stopwatch.GetTimestamp();
    }

    private void EraseBar()
    {
        if (drawnWidth > 0)
            Console.Error.Write("\r" + new string(' ', drawnWidth) + "\r");
        drawnWidth = 0;
    }
}
