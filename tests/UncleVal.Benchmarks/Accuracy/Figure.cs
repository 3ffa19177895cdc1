namespace UncleVal.Benchmarks.Accuracy;

/// <summary>
/// A measured figure and the range that it should lie in. A figure that is only reported has no range.
/// </summary>
internal sealed record Figure(string Case, string Name, double Value, (double Low, double High)? Target = null)
{
    /// <summary>
    /// For a target that is known to be missed, the range that holds the figure where it stands today.
    /// </summary>
    public (double Low, double High)? Guard { get; init; }

    /// <summary>The standard error, where it is measured. Only a table needs it.</summary>
    public Lazy<double>? Error { get; init; }

    public bool IsMet => IsWithin(Target);

    /// <summary>Whether the tests accept the figure.</summary>
    public bool Holds => IsMet || (Guard is not null && IsWithin(Guard));

    public string TableRow =>
        $"| {Case} | {Name} | {Value:F3}{ErrorText} | {TargetText}{(IsMet ? "" : ", **missed**")} |";

    private string ErrorText => Error is null ? "" : $" ± {Error.Value:F3}";

    private string TargetText =>
        Target switch
        {
            null => "",
            (var low, double.PositiveInfinity) => $"≥ {low:G3}",
            (0 or double.NegativeInfinity, var high) => $"≤ {high:G3}",
            var (low, high) => $"{low:G3} to {high:G3}",
        };

    public static (double Low, double High) AtLeast(double low) => (low, double.PositiveInfinity);

    public static (double Low, double High) AtMost(double high) => (double.NegativeInfinity, high);

    private bool IsWithin((double Low, double High)? range) =>
        range is not var (low, high) || (Value >= low && Value <= high);
}
