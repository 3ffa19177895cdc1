using UncleVal.Noise;
using UncleVal.Statistics;

namespace UncleVal.Periods;

/// <summary>
/// Explains values with no period: by white noise, an offset for each night and a damped random walk, all of free size.
/// A period counts only for what it explains beyond that (Vaughan et al. 2016).
/// </summary>
/// <param name="curve">Has the times, the bands and the errors.</param>
/// <param name="residuals">The values to explain.</param>
/// <param name="gains">How strongly each band shows the noise that is not in its errors.</param>
internal sealed class Wandering(ScaledCurve curve, float[] residuals, double[] gains)
{
    /// <summary>
    /// The search starts from the best of the timescales that are the span divided by powers of this.
    /// </summary>
    private const double TimescaleRatio = 8;

    private const double ShortestTimescale = 0.01;

    /// <summary>The least share of the errors that the scatter is taken to be, where most residuals are zero.</summary>
    private const double LeastSize = 0.01;

    /// <summary>Steps in ln(size) and ln(timescale) start at 1, and shrink by this factor when none helps.</summary>
    private const double StepRatio = 2.5;

    /// <summary>A step helps if it gains this much in ln(likelihood).</summary>
    private const double Tolerance = 0.05;

    private readonly int[] nights = NumberNights(curve);
    private readonly float[] values = [.. residuals.Select((value, i) => (float)(value / gains[curve.Bands[i]]))];
    private readonly float[] variances =
    [
        .. curve.Variances.Select((variance, i) => (float)(variance / Math.Pow(gains[curve.Bands[i]], 2))),
    ];
    private readonly float[] errors = new float[curve.Count];

    /// <summary>ln of: the jitter's, night's and walk's rms, the walk's timescale, and the errors' scale.</summary>
    private double[] point = [];

    /// <summary>ln of the highest likelihood that such noise gives the residuals.</summary>
    /// <param name="rival">
    /// One already fitted to similar residuals, so that this fit cannot lose by a worse start.
    /// </param>
    public double LogLikelihood(Wandering? rival = null)
    {
        double rms = Median.ToSigma * Median.Of(Array.ConvertAll(values, Math.Abs));
        double error = Math.Sqrt(Median.Of(variances));
        double size = Math.Log(Math.Max(rms, LeastSize * error));
        double scale = Math.Min(0, size - Math.Log(error));
        List<double[]> starts =
        [
            [size - 0.5, size - 2, size - 2, Math.Log(curve.Span), scale],
        ];
        for (double days = curve.Span; days > ShortestTimescale; days /= TimescaleRatio)
            starts.Add([size - 1.5, size - 1.5, size, Math.Log(days), scale]);
        if (rival is not null)
            starts.Add([.. rival.point]);
        point = starts.MaxBy(At)!;

        double best = At(point);
        // A size is known to about 1/√n.
        for (double step = 1; step * StepRatio > 1 / Math.Sqrt(curve.Count); step /= StepRatio)
        {
            for (double before = double.NegativeInfinity; best > before; )
            {
                before = best;
                for (int p = 0; p < point.Length; p++)
                {
                    if (!Helps(p, step))
                        Helps(p, -step);
                }
            }
        }
        return best - curve.Bands.Sum(band => Math.Log(gains[band]));

        bool Helps(int p, double step)
        {
            point[p] += step;
            double tried = At(point);
            bool helps = tried > best + Tolerance;
            point[p] -= helps ? 0 : step;
            best = helps ? tried : best;
            return helps;
        }
    }

    private static int[] NumberNights(ScaledCurve curve)
    {
        int[] numbers = new int[curve.Count];
        Nights.Number(curve.Mjd, numbers);
        return numbers;
    }

    private double At(double[] logs)
    {
        var white = new Misfit(Math.Max(Math.Exp(2 * logs[4]), LeastSize * LeastSize), Math.Exp(2 * logs[0]));
        for (int i = 0; i < errors.Length; i++)
            errors[i] = MathF.Sqrt((float)white.Variance(variances[i]));

        var noise = new SlowNoise(Math.Exp(logs[1]), Math.Exp(logs[2]), Math.Exp(logs[3]));
        return noise.LogLikelihood(curve.Mjd, nights, values, errors, freesMean: false, FoldFitter.Degrees);
    }
}
