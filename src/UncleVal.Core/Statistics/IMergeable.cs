namespace UncleVal.Statistics;

/// <summary>
/// A running summary that threads and processes can each keep for their share of the data, and then combine.
/// </summary>
internal interface IMergeable<in T>
{
    void Merge(T other);

    /// <summary>Writes a message for another process of the same program. It is never stored.</summary>
    void Write(BinaryWriter writer);

    /// <summary>Merges in what <see cref="Write"/> wrote.</summary>
    void Merge(BinaryReader reader);
}
