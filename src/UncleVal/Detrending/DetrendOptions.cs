namespace UncleVal;

/// <summary>Options of <c>ml.Transforms.Detrend</c>. None needs setting.</summary>
public sealed record DetrendOptions
{
    /// <summary>The columns to read.</summary>
    public InputColumnNames InputColumns { get; set; } = new();

    /// <summary>
    /// Numeric columns that describe a visit, to which each star may respond in its own way, as a blend does to the
    /// seeing. Null takes those of the seeing, the sky, the airmass and the colour coefficient that the data has. Never
    /// name the time: a slow variable would lose its signal.
    /// </summary>
    public IReadOnlyList<string>? Conditions { get; set; }

    /// <summary>
    /// Whether to take the reported errors as they are, and as white, in place of learning them. The trends are still
    /// taken out.
    /// </summary>
    public bool KeepReportedErrors { get; set; }

    /// <summary>
    /// About how many measurements to hold in memory, from 1,000 up. The visits of a larger catalog are then fitted in
    /// further passes over all of it.
    /// </summary>
    public int MaxMeasurements { get; set; } = 1_500_000;

    /// <summary>
    /// The processes that fit together, each on a view of its own share. Every rank gets the same model.
    /// </summary>
    public Cluster? Cluster { get; set; }

    /// <summary>Told how far reading and fitting have come.</summary>
    public IProgress<WorkProgress>? Progress { get; set; }

    /// <summary>Stops Fit, which then throws <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; set; }

    /// <summary>A checked copy that shares no list with the original.</summary>
    internal DetrendOptions Checked()
    {
        if (MaxMeasurements < 1000)
            throw new ArgumentException("DetrendOptions.MaxMeasurements must be at least 1,000.");
        if (Conditions is not null && Conditions.Any(string.IsNullOrWhiteSpace))
            throw new ArgumentException("A name in DetrendOptions.Conditions cannot be blank.");
        return this with { Conditions = Conditions?.ToArray() };
    }
}
