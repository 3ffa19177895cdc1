namespace UncleVal.Statistics;

/// <summary>
/// Sums of the first four powers. Residuals are centred near zero, so plain sums in double lose nothing that matters.
/// </summary>
internal readonly record struct Moments(long Count, double Sum, double Squares, double Cubes, double Fourths)
{
    public double Mean => Sum / Count;

    public double MeanSquare => Squares / Count;

    /// <summary>The population variance.</summary>
    public double Variance => Math.Max(0, MeanSquare - (Mean * Mean));

    public double Skewness =>
        ((Cubes / Count) - (3 * Mean * MeanSquare) + (2 * Math.Pow(Mean, 3))) / Math.Pow(Variance, 1.5);

    /// <summary>3 for a normal distribution.</summary>
    public double Kurtosis =>
        ((Fourths / Count) - (4 * Mean * Cubes / Count) + (6 * Mean * Mean * MeanSquare) - (3 * Math.Pow(Mean, 4)))
        / (Variance * Variance);

    public static Moments operator +(Moments a, Moments b) =>
        new(a.Count + b.Count, a.Sum + b.Sum, a.Squares + b.Squares, a.Cubes + b.Cubes, a.Fourths + b.Fourths);

    /// <summary>The moments of the values whose size is at most the limit.</summary>
    public static Moments Of(ReadOnlySpan<float> values, float limit = float.PositiveInfinity)
    {
        long count = 0;
        double sum = 0,
            squares = 0,
            cubes = 0,
            fourths = 0;
        foreach (float value in values)
        {
            if (Math.Abs(value) > limit)
                continue;
            double x = value,
                square = x * x;
            count++;
            sum += x;
            squares += square;
            cubes += square * x;
            fourths += square * square;
        }
        return new Moments(count, sum, squares, cubes, fourths);
    }

    public static Moments Read(BinaryReader reader) =>
        new(reader.ReadInt64(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble());

    public void Write(BinaryWriter writer)
    {
        writer.Write(Count);
        Array.ForEach([Sum, Squares, Cubes, Fourths], writer.Write);
    }
}
