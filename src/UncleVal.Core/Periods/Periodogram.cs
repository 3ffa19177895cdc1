namespace UncleVal;

/// <summary>
/// How well one sinusoid fits all bands of an object, at evenly spaced frequencies: the Lomb–Scargle periodogram with
/// a free mean, of values that are centred and scaled in each band and clipped at three standard deviations.
/// </summary>
public sealed class Periodogram
{
    private readonly double first;
    private readonly double step;

    internal Periodogram(double first, double step, float[] power)
    {
        this.first = first;
        this.step = step;
        Power = power;
    }

    /// <summary>The number of frequencies.</summary>
    public int Count => Power.Length;

    /// <summary>At each frequency, the share of the variance that the sinusoid explains, from 0 to 1.</summary>
    public ReadOnlyMemory<float> Power { get; }

    /// <summary>Why it is empty, if it is.</summary>
    internal string? Refusal { get; init; }

    /// <summary>The frequency at a place in <see cref="Power"/>, in cycles a day.</summary>
    /// <param name="index">The place, from 0.</param>
    public double Frequency(int index) => first + (index * step);
}
