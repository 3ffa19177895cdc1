using UncleVal.Splits;

namespace UncleVal;

/// <summary>
/// Where the splits meet. An object's place in [0, 1) is the FarmHash Fingerprint32 of its id over 2³², so it depends
/// on no seed and is the same in every catalog.
/// </summary>
public sealed record SplitBoundaries
{
    /// <summary>Creates the boundaries.</summary>
    /// <param name="validationStart">Objects placed below this are in the training split.</param>
    /// <param name="testStart">Objects placed at or above this are in the test split.</param>
    /// <exception cref="ArgumentException">Unless 0 &lt; validationStart ≤ testStart ≤ 1.</exception>
    public SplitBoundaries(double validationStart = 0.75, double testStart = 0.85)
    {
        if (!(validationStart > 0 && validationStart <= testStart && testStart <= 1))
        {
            throw new ArgumentException(
                "Split boundaries must satisfy 0 < validation start ≤ test start ≤ 1, as 0.75 and 0.85 do."
            );
        }

        ValidationStart = validationStart;
        TestStart = testStart;
    }

    /// <summary>Where the validation split starts.</summary>
    public double ValidationStart { get; }

    /// <summary>Where the test split starts.</summary>
    public double TestStart { get; }

    internal DataSplit SplitOf(ObjectKey id)
    {
        double place = id.Fingerprint / 4294967296.0;
        return place < ValidationStart ? DataSplit.Train
            : place < TestStart ? DataSplit.Validation
            : DataSplit.Test;
    }

    internal bool Contains(DataSplit split, ObjectKey id) => split == DataSplit.All || SplitOf(id) == split;
}
