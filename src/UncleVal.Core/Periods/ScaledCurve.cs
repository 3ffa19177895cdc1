using System.Numerics.Tensors;
using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Periods;

/// <summary>
/// An object's measurements in time order, with each band centred and divided by its own variation, so that one folded
/// curve can describe them all.
/// </summary>
internal sealed record ScaledCurve
{
    /// <summary>By how much ln(relative amplitude) usually differs among the bands of one star.</summary>
    private const double AmplitudeSpread = 0.35;

    /// <summary>The scan clips values at this many standard deviations, so that a few outliers make no peak.</summary>
    private const double Clip = 3;

    /// <summary>The ratio of a Gaussian's σ to its mean absolute value.</summary>
    private const double MeanToSigma = 1.2533;

    /// <summary>Fewer faint values than this are outliers.</summary>
    private const int FewestInEclipse = 4;

    private const double Hour = 1 / 24.0;

    /// <summary>
    /// A running mean reaches over so many of the longer gaps, so that it takes little of a faster signal.
    /// </summary>
    private const double TrendGaps = 4;

    /// <summary>It also reaches over this many days, to spare transits.</summary>
    private const double ShortestTrend = 0.5;

    /// <summary>A trend is worth taking out if it leaves less than this share of the variance.</summary>
    private const double LargestRemainder = 0.7;

    public ScaledCurve(PeriodInput input)
    {
        // A band's only measurement says nothing, since the band's mean is free.
        int[][] bands =
        [
            .. Enumerable
                .Range(0, input.Mjd.Length)
                .Where(i => double.IsFinite(input.Mjd[i]) && LightCurve.IsUsable(input.Flux[i], input.FluxErr[i]))
                .GroupBy(i => input.Band[i], (_, members) => members.ToArray())
                .Where(members => members.Length > 1),
        ];
        Input = input;
        Scales = Shrunk([.. bands.Select(members => Measure(input, members))]);
        int[] order = [.. bands.SelectMany(members => members).OrderBy(i => input.Mjd[i])];
        Count = order.Length;
        Mjd = [.. order.Select(i => input.Mjd[i])];
        Origin = Count == 0 ? 0 : Mjd[Count / 2];
        Span = Count == 0 ? 0 : Mjd[^1] - Mjd[0];
        Times = [.. Mjd.Select(mjd => input.Corrected(mjd) - Origin)];
        Bands = [.. order.Select(i => Array.FindIndex(Scales, scale => scale.Band == input.Band[i]))];
        Values = [.. order.Select((i, at) => (input.Flux[i] - Scales[Bands[at]].Centre) / Scales[Bands[at]].Unit)];
        Variances = [.. order.Select((i, at) => Math.Pow(input.FluxErr[i] / Scales[Bands[at]].Unit, 2))];
        ScanValues = Clipped(Values, 1);

        ScanWeights = Weights(1);
    }

    public PeriodInput Input { get; }

    public int Count { get; }

    /// <summary>The bands that have measurements enough. <see cref="Bands"/> holds places in this list.</summary>
    public BandScale[] Scales { get; }

    /// <summary>The times as the catalog has them.</summary>
    public double[] Mjd { get; }

    /// <summary>The corrected times, in days from <see cref="Origin"/>.</summary>
    public double[] Times { get; }

    public double Origin { get; }

    /// <summary>The days from the first measurement to the last.</summary>
    public double Span { get; }

    /// <summary>Half of the usual rate of measurements, in cycles a day.</summary>
    public double Nyquist => 0.5 / Median.Of(Array.FindAll(Gaps(), gap => gap > 0));

    public int[] Bands { get; }

    public double[] Values { get; private init; }

    public double[] Variances { get; }

    public double[] ScanValues { get; private init; }

    public double[] ScanWeights { get; private init; }

    /// <summary>The sinusoid amplitude·sin 2π(frequency·time + phase) that fits the values, roughly.</summary>
    public (double Amplitude, double Phase) SinusoidAt(double frequency)
    {
        double[] sin = new double[Count];
        double[] cos = new double[Count];
        for (int i = 0; i < Count; i++)
            sin[i] = (Times[i] * frequency) - Math.Round(Times[i] * frequency);
        TensorPrimitives.Multiply(sin, Math.Tau, sin);
        TensorPrimitives.SinCos(sin, sin, cos);
        double ofSin = 0;
        double ofCos = 0;
        for (int i = 0; i < Count; i++)
        {
            ofSin += ScanWeights[i] * ScanValues[i] * sin[i];
            ofCos += ScanWeights[i] * ScanValues[i] * cos[i];
        }
        return (2 * double.Hypot(ofSin, ofCos) / ScanWeights.Sum(), Math.Atan2(ofCos, ofSin) / Math.Tau);
    }

    /// <summary>The curve less its running mean, or null if that is only a small part of its variation.</summary>
    public ScaledCurve? WithoutTrend()
    {
        double days = Math.Max(ShortestTrend, TrendGaps * Median.Quantile(Gaps(), 0.9));
        double[] sums = new double[Count];
        double[] weights = new double[Count];
        foreach (int direction in (int[])[1, -1])
        {
            // Each sweep brings what lies more than an hour behind it, with a weight that falls exponentially.
            (double sum, double weight) = (0, 0);
            int start = direction > 0 ? 0 : Count - 1;
            for (int i = start, behind = start; i >= 0 && i < Count; i += direction)
            {
                double Decay(int from) => Math.Exp(-Math.Abs(Mjd[i] - Mjd[from]) / days);

                double decay = i == start ? 0 : Decay(i - direction);
                (sum, weight) = (sum * decay, weight * decay);
                for (; Math.Abs(Mjd[i] - Mjd[behind]) > Hour; behind += direction)
                {
                    double share = ScanWeights[behind] * Decay(behind);
                    (sum, weight) = (sum + (share * ScanValues[behind]), weight + share);
                }
                sums[i] += sum;
                weights[i] += weight;
            }
        }

        // Far from all the others, the running mean falls back to the curve's centre.
        double[] values = [.. Values.Select((value, i) => value - (sums[i] / (weights[i] + (0.1 * ScanWeights[i]))))];
        double Size(double[] of) => of.Select((value, i) => ScanWeights[i] * Math.Abs(value)).Sum();
        double left = Math.Pow(Size(values) / Size(Values), 2);
        if (!(left < LargestRemainder))
            return null;
        return this with { Values = values, ScanValues = Clipped(values, left), ScanWeights = Weights(left) };
    }

    /// <summary>The days from each measurement to the next.</summary>
    private float[] Gaps() => [.. Mjd.Skip(1).Zip(Mjd, (later, earlier) => (float)(later - earlier))];

    /// <summary>
    /// Half of the variation counts as noise, since a sinusoid is only a rough model of it. Measurements of the same
    /// hour share that noise, which keeps one crowded night from deciding the scan.
    /// </summary>
    private double[] Weights(double variation)
    {
        double[] weights = new double[Count];
        for (int i = 0, first = 0, end = 0; i < Count; i++)
        {
            while (Mjd[first] < Mjd[i] - Hour)
                first++;
            while (end < Count && Mjd[end] <= Mjd[i] + Hour)
                end++;
            weights[i] = 1 / (Variances[i] + (0.5 * variation * (end - first)));
        }
        return weights;
    }

    /// <summary>Faint values are spared as deep as several of them go, since they may be eclipses.</summary>
    private double[] Clipped(double[] values, double variation)
    {
        double[] spreads = Array.ConvertAll(Variances, variance => Math.Sqrt(variation + variance));
        double several = values
            .Select((value, i) => value / spreads[i])
            .Order()
            .ElementAtOrDefault(FewestInEclipse - 1);
        return
        [
            .. values.Select((value, i) => Math.Clamp(value, Math.Min(-Clip, several) * spreads[i], Clip * spreads[i])),
        ];
    }

    /// <summary>A band's centre, and its variation beyond the errors.</summary>
    private static BandScale Measure(PeriodInput input, int[] members)
    {
        double median = Median.Of([.. members.Select(i => input.Flux[i])]);
        double noise = Math.Pow(Median.Of([.. members.Select(i => input.FluxErr[i])]), 2);
        double[] weights = [.. members.Select(i => 1 / (Math.Pow(input.FluxErr[i], 2) + (4 * noise)))];
        double Average(Func<double, double> of) =>
            members.Select((i, at) => weights[at] * of(input.Flux[i])).Sum() / weights.Sum();

        double limit = Clip * MeanToSigma * Average(flux => Math.Abs(flux - median));
        double centre = median + Average(flux => Math.Clamp(flux - median, -limit, limit));
        double scatter = MeanToSigma * Average(flux => Math.Abs(flux - centre));
        double total = scatter * scatter * members.Length / (members.Length - 1);

        // A variation smaller than the error of the variance cannot be told from that error.
        double variation = Math.Max(total - noise, noise * Math.Sqrt(2.0 / members.Length));
        double logError = (variation + noise) / variation / Math.Sqrt(2.0 * (members.Length - 1));
        return new BandScale(input.Band[members[0]], centre, Math.Sqrt(variation), logError);
    }

    /// <summary>
    /// Draws each band's relative variation towards that of the others, by as much as it is uncertain. A difference
    /// flux has no level to be relative to, and so keeps its own variation.
    /// </summary>
    private static BandScale[] Shrunk(BandScale[] bands)
    {
        const double prior = AmplitudeSpread * AmplitudeSpread;
        static double Relative(BandScale band) => Math.Log(band.Unit / Math.Max(band.Centre, band.Unit));
        static double Trust(BandScale band) => prior / (prior + (band.LogError * band.LogError));

        double common = bands.Sum(band => Trust(band) * Relative(band)) / bands.Sum(Trust);
        return Array.ConvertAll(bands, band =>
            band with
            {
                Unit = band.Unit * Math.Exp((1 - Trust(band)) * (common - Relative(band))),
                LogError = AmplitudeSpread * Math.Sqrt(1 - Trust(band)),
            }
        );
    }
}

/// <summary>How a band's fluxes became values: value = (flux − centre) / unit.</summary>
/// <param name="Band">The band's number in the input.</param>
/// <param name="Centre">Its robust mean.</param>
/// <param name="Unit">Its variation.</param>
/// <param name="LogError">The error of ln(unit).</param>
internal readonly record struct BandScale(int Band, double Centre, double Unit, double LogError);
