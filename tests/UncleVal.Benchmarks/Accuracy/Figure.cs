namespace UncleVal.Benchmarks.Accuracy;

/// <summary>
/// A measured figure and the range that it should lie in. A figure that is only reported has no range.
/// </summary>
internal sealed record Figure(string Case, string Name, double Value, (double Low, double High)? Target = null)
{
    /// <summary>The real objects behind the figure, if it rests on real data.</summary>
    public int? Objects { get; init; }

    public bool IsMet => Target is not var (low, high) || (Value >= low && Value <= high);

    public string TableRow => $"| {Case} | {Name} | {Value:F3} | {TargetText} |";

    private string TargetText =>
        (
            Target switch
            {
                null => "",
                (0, var high) => $"≤ {high}",
                (var low, double.PositiveInfinity) => $"≥ {low}",
                var (low, high) => $"{low:G3} to {high:G3}",
            }
        ) + (IsMet ? "" : ", **missed**");
}
