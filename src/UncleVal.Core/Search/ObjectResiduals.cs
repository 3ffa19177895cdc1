using System.Numerics.Tensors;
using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Search;

/// <summary>One object's residuals in all its bands, band after band, each in time order.</summary>
internal sealed class ObjectResiduals
{
    /// <summary>Of two points, neither can be told to be the outlier.</summary>
    public const int MinCurveLength = 3;

    /// <summary>A constant star seldom has a robust width of more than this many errors.</summary>
    private const double MaxNoiseWidth = 1.5;

    /// <summary>The width of n points may exceed that by this over √n, which is 2.5 of its standard errors.</summary>
    private const double SamplingAllowance = 3;

    private readonly int[] bandOfPoint;

    public ObjectResiduals(ReadOnlySpan<LightCurve> bands, NoiseProfile noise)
    {
        // The order of the bands must not depend on that of the rows.
        Curves =
        [
            .. bands
                .ToArray()
                .Where(curve => curve.Count >= MinCurveLength)
                .OrderBy(curve => curve.Band, StringComparer.Ordinal),
        ];
        Starts = new int[Curves.Length + 1];
        for (int band = 0; band < Curves.Length; band++)
            Starts[band + 1] = Starts[band] + Curves[band].Count;

        Brightness = Array.ConvertAll(Curves, NoiseProfile.BrightnessOf);
        Residuals = new float[Starts[^1]];
        bandOfPoint = new int[Starts[^1]];
        foreach ((int band, LightCurve curve) in Curves.Index())
        {
            LogScore.Of(curve.Flux, curve.FluxErr, Residuals.AsSpan(RangeOf(band)));
            bandOfPoint.AsSpan(RangeOf(band)).Fill(band);
        }
        NoiseFactor = OwnNoise.Of(Curves);
        TensorPrimitives.Divide(Residuals, NoiseFactor, Residuals);
        Deviates = DeviatesOf(noise);
        (TimeOrder, SortedTimes) = SortByTime();
    }

    public LightCurve[] Curves { get; }

    /// <summary>Each band's median flux on the direct image.</summary>
    public float[] Brightness { get; }

    /// <summary>What the errors are multiplied by, since the object's repeated exposures disagree.</summary>
    public float NoiseFactor { get; }

    /// <summary>Each point's distance from the robust mean of the others of its band, over its noise.</summary>
    public float[] Residuals { get; }

    /// <summary>The same as normal deviates, through the <see cref="NoiseProfile"/>.</summary>
    public float[] Deviates { get; }

    /// <summary>The places of all the points in time order. Empty unless there are several bands, with times.</summary>
    public int[] TimeOrder { get; }

    /// <summary>Their times, in that order.</summary>
    public double[] SortedTimes { get; }

    /// <summary>Each band's mean takes one.</summary>
    public int DegreesOfFreedom => Deviates.Length - Curves.Length;

    private int[] Starts { get; }

    public Range RangeOf(int band) => Starts[band]..Starts[band + 1];

    public int BandOf(int point) => bandOfPoint[point];

    /// <summary>
    /// The profile shrinks large residuals, as outliers deserve. Where most residuals are large they are no outliers,
    /// so the part of the object's width beyond <see cref="MaxNoiseWidth"/> is kept whole.
    /// </summary>
    private float[] DeviatesOf(NoiseProfile noise)
    {
        if (Residuals.Length == 0)
            return [];
        double width = Median.ToSigma * Median.Of(Array.ConvertAll(Residuals, Math.Abs));
        double limit = MaxNoiseWidth + (SamplingAllowance / Math.Sqrt(Residuals.Length));
        float excess = (float)Math.Max(1, width / limit);
        float[] deviates = Array.ConvertAll(Residuals, residual => residual / excess);
        for (int band = 0; band < Curves.Length; band++)
            noise.ToDeviates(Brightness[band], deviates.AsSpan(RangeOf(band)));
        return Array.ConvertAll(deviates, deviate => deviate * excess);
    }

    private (int[] Order, double[] Times) SortByTime()
    {
        if (Curves.Length < 2 || !Curves[0].HasTimes)
            return ([], []);
        double[] times = new double[Deviates.Length];
        foreach ((int band, LightCurve curve) in Curves.Index())
            curve.Mjd.CopyTo(times.AsSpan(RangeOf(band)));
        if (!Array.TrueForAll(times, double.IsFinite))
            return ([], []);

        // Each band is in order already, so merging them is quicker than sorting.
        int[] next = Starts[..^1];
        double[] earliest = Array.ConvertAll(next, point => times[point]);
        int[] order = new int[times.Length];
        for (int place = 0; place < order.Length; place++)
        {
            int band = 0;
            for (int other = 1; other < earliest.Length; other++)
                band = earliest[other] < earliest[band] ? other : band;
            order[place] = next[band]++;
            earliest[band] = next[band] < Starts[band + 1] ? times[next[band]] : double.PositiveInfinity;
        }
        return (order, Array.ConvertAll(order, point => times[point]));
    }
}
