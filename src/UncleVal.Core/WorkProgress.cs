namespace UncleVal;

/// <summary>How far a long operation has come. Reports may arrive on any thread.</summary>
/// <param name="Stage">What is being done, such as "Reading" or "Training".</param>
/// <param name="Done">The units of work finished in this stage.</param>
/// <param name="Total">The units of work in this stage, or 0 when that is not known.</param>
public readonly record struct WorkProgress(string Stage, long Done, long Total)
{
    /// <summary>What the units are, in the plural, such as "bytes"; or null when they mean nothing to a user.</summary>
    public string? Unit { get; init; }
}
