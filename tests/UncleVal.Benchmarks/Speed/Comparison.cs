namespace UncleVal.Benchmarks.Speed;

/// <summary>
/// A row of the speed table: two times from one run, and their ratio. A row that is only reported has no limit.
/// </summary>
internal static class Comparison
{
    public const string Header =
        "| work | peer | ours | the peer's | ratio | target |\n| --- | --- | --- | --- | --- | --- |";

    /// <summary>How many times as fast as the peer we are.</summary>
    public static string Speed(string work, string peer, double ours, double theirs, string unit, double? min) =>
        Row(
            work,
            peer,
            ours,
            theirs,
            unit,
            $"{theirs / ours:F2}× its speed",
            min is null ? "" : $"≥ {min}",
            theirs / ours < min
        );

    /// <summary>How many times as long as the peer we take.</summary>
    public static string Time(string work, string peer, double ours, double theirs, double? max) =>
        Row(
            work,
            peer,
            ours,
            theirs,
            "s",
            $"{ours / theirs:F2}× its time",
            max is null ? "" : $"≤ {max}",
            ours / theirs > max
        );

    private static string Row(
        string work,
        string peer,
        double ours,
        double theirs,
        string unit,
        string ratio,
        string target,
        bool missed
    ) =>
        $"| {work} | {peer} | {Digits(ours)} {unit} | {Digits(theirs)} {unit} | {ratio} | "
        + $"{target}{(missed ? ", **missed**" : "")} |";

    private static string Digits(double time) => time < 100 ? $"{time:G3}" : $"{time:F0}";
}
