namespace UncleVal;

/// <summary>
/// What one call scored, on all ranks together. The counts of measurements leave out margin catalogs, which repeat
/// rows, and the files that a resumed run found finished.
/// </summary>
public sealed class ScoringSummary
{
    internal ScoringSummary() { }

    /// <summary>
    /// The new columns: the corrected error, its flag, and the corrected flux if the model shifts it.
    /// </summary>
    public IReadOnlyList<string> Columns { get; internal init; } = [];

    /// <summary>The table files that were written.</summary>
    public int FilesScored { get; internal init; }

    /// <summary>The table files that an earlier run had finished.</summary>
    public int FilesResumed { get; internal init; }

    /// <summary>All measurements in the files that were written.</summary>
    public long Measurements { get; internal init; }

    /// <summary>The measurements that got a corrected error. The others are null and flagged.</summary>
    public long Corrected { get; internal init; }

    /// <summary>The corrected measurements that are flagged because u is outside [0.1, 50].</summary>
    public long OutOfRange { get; internal init; }

    /// <summary>
    /// The measurements in which a missing feature value was filled in from training statistics. It is 0 for a pipeline
    /// whose earlier stages make features, which logs its own count.
    /// </summary>
    public long Filled { get; internal init; }
}
