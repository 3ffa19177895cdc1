namespace UncleVal.Statistics;

/// <summary>
/// A sum that keeps its rounding errors (Knuth's two-sum), so that its value does not depend on the order of its terms.
/// </summary>
internal struct PreciseSum
{
    private double sum;
    private double roundingErrors;

    public readonly double Value => sum + roundingErrors;

    public void Add(double term)
    {
        double rounded = sum + term;
        double added = rounded - sum;
        roundingErrors += (sum - (rounded - added)) + (term - added);
        sum = rounded;
    }

    public void Merge(PreciseSum other)
    {
        Add(other.sum);
        roundingErrors += other.roundingErrors;
    }

    public readonly void Write(BinaryWriter writer)
    {
        writer.Write(sum);
        writer.Write(roundingErrors);
    }

    public void Merge(BinaryReader reader)
    {
        Add(reader.ReadDouble());
        roundingErrors += reader.ReadDouble();
    }
}
