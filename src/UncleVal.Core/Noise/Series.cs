using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Noise;

/// <summary>The logarithm of a star's own white noise over its errors.</summary>
/// <param name="Measured">What its pairs show.</param>
/// <param name="Doubt">How much of that a fast variable could have added to pairs so far apart.</param>
internal readonly record struct OwnNoise(Estimate Measured, double Doubt);

/// <summary>A light curve's usable values in time order, with their nights.</summary>
internal sealed class Series
{
    /// <summary>Fewer pairs than this say next to nothing of a star's own noise.</summary>
    private const int MinPairs = 4;

    /// <summary>
    /// The shortest period at which stars commonly vary, in days: contact binaries repeat every 0.15 to 0.3 days, and
    /// RR Lyrae stars every 0.25 or more.
    /// </summary>
    private const double ShortestPeriod = 0.25;

    /// <summary>
    /// However much signal could explain, the noise is taken to be at least this share of the variance.
    /// </summary>
    private const double MinNoiseShare = 0.01;

    private Series(double[] times, float[] flux, float[] errors)
    {
        Times = times;
        Flux = flux;
        Errors = errors;
        NightNumbers = new int[flux.Length];
        Nights.Number(times, NightNumbers);
    }

    public double[] Times { get; }

    public int[] NightNumbers { get; }

    public float[] Flux { get; }

    public float[] Errors { get; }

    public int Count => Flux.Length;

    public static Series Of(LightCurve curve) => Of(curve.Mjd, curve.Flux, curve.FluxErr);

    /// <param name="times">As Modified Julian Dates. Empty if they are not known.</param>
    /// <param name="flux">The values. Those that are not finite are left out.</param>
    /// <param name="errors">The whole scatter of each about the mean.</param>
    /// <param name="usable">Which values to take. Empty for all.</param>
    public static Series Of(
        ReadOnlySpan<double> times,
        ReadOnlySpan<float> flux,
        ReadOnlySpan<float> errors,
        ReadOnlySpan<bool> usable = default
    )
    {
        double[] keptTimes = new double[flux.Length];
        float[] keptFlux = new float[flux.Length];
        float[] keptErrors = new float[flux.Length];
        int count = 0;
        for (int i = 0; i < flux.Length; i++)
        {
            if (!(usable.IsEmpty || usable[i]) || !LightCurve.IsUsable(flux[i], errors[i]))
                continue;
            keptTimes[count] = times.IsEmpty ? double.NaN : times[i];
            keptFlux[count] = flux[i];
            keptErrors[count++] = errors[i];
        }
        return count == flux.Length
            ? new Series(keptTimes, keptFlux, keptErrors)
            : new Series(keptTimes[..count], keptFlux[..count], keptErrors[..count]);
    }

    /// <summary>
    /// The size of the difference between each value and the next of its night, over its error. Slow signal and slow
    /// noise cancel in it. Two equal values are a repeated row, and are passed over.
    /// </summary>
    public float[] PairDifferences()
    {
        List<float> differences = [];
        for (int i = 1; i < Count; i++)
        {
            if (NightNumbers[i] == NightNumbers[i - 1] && Flux[i] != Flux[i - 1])
                differences.Add((float)(Math.Abs(Flux[i] - Flux[i - 1]) / double.Hypot(Errors[i], Errors[i - 1])));
        }
        return [.. differences];
    }

    /// <summary>
    /// The logarithm of the star's own white noise over its errors, from the pairs within its nights.
    /// </summary>
    public OwnNoise OwnWhiteNoise()
    {
        float[] differences = PairDifferences();
        int pairs = differences.Length;
        if (pairs < MinPairs)
            return new OwnNoise(Estimate.None, 0);

        float scale = StudentT.FactorOf(differences);

        // The logarithm of a scale from n values is low by 1/2n on average.
        var estimate = new Estimate(Math.Log(scale) + (0.5 / pairs), 1 / Math.Sqrt(pairs * StudentT.ScaleInformation));
        double doubt = -Math.Log(Math.Max(MinNoiseShare, 1 - SignalShareOfPairs(scale))) / 2;
        return new OwnNoise(estimate, doubt);
    }

    /// <summary>
    /// What share of the pairs' variance it would be, were all the rest of the scatter the fastest signal.
    /// </summary>
    private double SignalShareOfPairs(float whiteNoise)
    {
        float centre = (float)Median.Of(Flux);
        float[] sizes = new float[Count];
        double decorrelation = 0;
        int pairs = 0;
        for (int i = 0; i < Count; i++)
        {
            sizes[i] = Math.Abs(Flux[i] - centre) / Errors[i];
            if (i == 0 || NightNumbers[i] != NightNumbers[i - 1])
                continue;

            // A sinusoid's correlation falls as the square of a short lag, and is gone after a quarter period.
            double phase = 2 * Math.PI * (Times[i] - Times[i - 1]) / ShortestPeriod;
            decorrelation += Math.Min(1, phase * phase / 2);
            pairs++;
        }

        double excess = Math.Pow(StudentT.FactorOf(sizes) / whiteNoise, 2) - 1;
        return Math.Max(0, excess) * decorrelation / pairs;
    }
}
