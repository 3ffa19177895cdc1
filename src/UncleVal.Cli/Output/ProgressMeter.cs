namespace UncleVal.Cli.Output;

/// <summary>Follows the reports of one stage, and words its share done, its rate and its time left.</summary>
/// <param name="first">The stage's first report. Work that a resumed run had done before counts for no rate.</param>
internal sealed class ProgressMeter(WorkProgress first)
{
    private const int BarWidth = 20;

    /// <summary>A rate measured over less than this would mostly show the start-up.</summary>
    private static readonly TimeSpan MinRateTime = TimeSpan.FromSeconds(1);

    /// <summary>In a log, the gap between lines doubles from the first of these to the second.</summary>
    private static readonly TimeSpan FirstLogGap = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan MaxLogGap = TimeSpan.FromMinutes(30);

    private TimeSpan nextLogLine = FirstLogGap;

    public string Stage => first.Stage;

    /// <summary>Whether a log is due another line, which is then taken as written.</summary>
    public bool TakeLogLine(TimeSpan elapsed)
    {
        if (elapsed < nextLogLine)
            return false;
        nextLogLine = elapsed + (elapsed < MaxLogGap ? elapsed : MaxLogGap);
        return true;
    }

    /// <summary>Such as "Scoring: 25%, 1.5M bytes/s, 3 min left".</summary>
    public string Describe(WorkProgress now, TimeSpan elapsed, bool withBar)
    {
        if (now is { Done: 0, Total: 0 })
            return Stage + "...";

        bool hasTotal = now.Total > 0;
        double share = hasTotal ? Math.Clamp((double)now.Done / now.Total, 0, 1) : 0;
        List<string> parts = [hasTotal ? $"{Math.Floor(share * 100)}%" : Amount(now.Done, now.Unit)];
        if (elapsed >= MinRateTime && now.Done > first.Done)
        {
            double rate = (now.Done - first.Done) / elapsed.TotalSeconds;
            bool inPercent = hasTotal && now.Unit is null;
            parts.Add(inPercent ? Amount(100 * rate / now.Total, null) + "%/s" : Amount(rate, now.Unit) + "/s");
            if (now.Done < now.Total)
                parts.Add(Duration((now.Total - now.Done) / rate) + " left");
        }

        string bar = new string('#', (int)(share * BarWidth)).PadRight(BarWidth, '-');
        return Stage + (withBar && hasTotal ? $" [{bar}] " : ": ") + string.Join(", ", parts);
    }

    private static string Amount(double amount, string? unit)
    {
        string number = amount switch
        {
            >= 1e9 => $"{amount / 1e9:F1}G",
            >= 1e6 => $"{amount / 1e6:F1}M",
            >= 1e4 => $"{amount / 1e3:F0}k",
            >= 10 => $"{amount:F0}",
            >= 1 => $"{amount:0.#}",
            _ => $"{amount:0.###}",
        };
        return $"{number} {unit}".TrimEnd();
    }

    private static string Duration(double seconds) =>
        seconds switch
        {
            < 100 => $"{Math.Ceiling(seconds)} s",
            < 100 * 60 => $"{seconds / 60:F0} min",
            _ => $"{seconds / 3600:F1} h",
        };
}
