using System.Numerics;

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

    /// <summary>The moments of the values whose size is at most the limit.</summary>
    public static Moments Of(ReadOnlySpan<float> values, float limit = float.PositiveInfinity)
    {
        // Zeros add nothing to the sums, so they pad the last vector and stand in for the values beyond the limit.
        Span<float> last = stackalloc float[Vector<float>.Count];
        int whole = values.Length / last.Length * last.Length;
        values[whole..].CopyTo(last);

        Vector<int> beyond = default;
        Vector<double> sum = default;
        Vector<double> squares = default;
        Vector<double> cubes = default;
        Vector<double> fourths = default;
        for (int start = 0; start < values.Length; start += last.Length)
        {
            var value = new Vector<float>(start < whole ? values[start..] : last);
            Vector<int> isBeyond = Vector.GreaterThan(Vector.Abs(value), new Vector<float>(limit));
            beyond -= isBeyond;
            Vector.Widen(Vector.ConditionalSelect(isBeyond, default, value), out var low, out var high);
            Vector<double> lowSquare = low * low;
            Vector<double> highSquare = high * high;
            sum += low + high;
            squares += lowSquare + highSquare;
            cubes += (lowSquare * low) + (highSquare * high);
            fourths += (lowSquare * lowSquare) + (highSquare * highSquare);
        }
        long count = values.Length - Vector.Sum(beyond);
        return new Moments(count, Vector.Sum(sum), Vector.Sum(squares), Vector.Sum(cubes), Vector.Sum(fourths));
    }
}
