using UncleVal.Noise;
using UncleVal.Photometry;

namespace UncleVal;

/// <summary>
/// The noise of one detrended light curve, for fitting a model of one's own, such as a transit or a supernova. It is
/// built from the columns that <c>Detrend</c> adds. It is immutable and thread-safe.
/// </summary>
public sealed class LightCurveNoise
{
    private readonly int count;

    /// <summary>The places of the measurements that have an error, in order of time.</summary>
    private readonly int[] places;

    private readonly double[] times;
    private readonly int[] nights;
    private readonly float[] errors;

    /// <summary>The white and the slow noise, in units of each measurement's error.</summary>
    private readonly float[] white;
    private readonly SlowNoise slow;

    /// <summary>Takes one row's columns. A measurement whose error is NaN is left out of everything.</summary>
    /// <param name="mjd">The times in days, in any order.</param>
    /// <param name="detrendedFluxErr">The whole error of each measurement.</param>
    /// <param name="whiteFluxErr">Its white part.</param>
    /// <param name="nightNoise">The curve's night noise.</param>
    /// <param name="seasonNoise">Its season noise.</param>
    /// <param name="seasonDays">The timescale of that.</param>
    /// <exception cref="ArgumentException">The lengths differ, or a part of the noise is negative.</exception>
    public LightCurveNoise(
        ReadOnlySpan<double> mjd,
        ReadOnlySpan<float> detrendedFluxErr,
        ReadOnlySpan<float> whiteFluxErr,
        float nightNoise,
        float seasonNoise,
        float seasonDays
    )
    {
        count = mjd.Length;
        if (detrendedFluxErr.Length != count || whiteFluxErr.Length != count)
            throw new ArgumentException("There must be a time, an error and a white error for each measurement.");
        if (!(nightNoise >= 0 && seasonNoise >= 0) || (seasonNoise > 0 && !(seasonDays > 0)))
            throw new ArgumentException("The slow noise cannot be negative, and season noise needs a timescale.");

        double[] allTimes = mjd.ToArray();
        float[] allErrors = detrendedFluxErr.ToArray();
        float[] allWhite = whiteFluxErr.ToArray();
        bool HasError(int i) => LightCurve.IsUsable(0, allErrors[i]) && LightCurve.IsUsable(0, allWhite[i]);
        places = [.. Enumerable.Range(0, count).Where(HasError).OrderBy(i => allTimes[i])];
        times = Array.ConvertAll(places, i => allTimes[i]);
        errors = Array.ConvertAll(places, i => allErrors[i]);
        nights = new int[places.Length];
        Nights.Number(times, nights);

        double whiteOverWhole = places is [int first, ..] ? allWhite[first] / allErrors[first] : 1;
        var shares = NoiseShares.Of(whiteOverWhole, new SlowNoise(nightNoise, seasonNoise, seasonDays));
        white = Array.ConvertAll(places, _ => (float)Math.Sqrt(shares.White));
        slow = shares.SlowPartOf(error: 1);
    }

    /// <summary>
    /// The covariance of the fluxes in nJy², in the order given. Its diagonal is the squared whole error. The row and
    /// the column of a measurement without an error are NaN.
    /// </summary>
    public double[][] Covariance()
    {
        double[][] covariance =
        [
            .. Enumerable.Range(0, count).Select(_ => Enumerable.Repeat(double.NaN, count).ToArray()),
        ];
        for (int i = 0; i < places.Length; i++)
        {
            for (int j = 0; j < places.Length; j++)
            {
                double ofNight = nights[i] == nights[j] ? slow.Night * slow.Night : 0;
                double ofSeason = slow.Season * slow.Season * slow.Correlation(times[i] - times[j]);
                covariance[places[i]][places[j]] = (i == j ? 1 : ofNight + ofSeason) * errors[i] * errors[j];
            }
        }
        return covariance;
    }

    /// <summary>The log likelihood of a model, in a time that is linear in the measurements.</summary>
    /// <param name="residuals">The detrended fluxes less the model's, in nJy.</param>
    /// <param name="heavyTails">
    /// False gives the Gaussian likelihood of the <see cref="Covariance"/>. True allows for outliers as the calibration
    /// does, by Student's t with 4 degrees of freedom.
    /// </param>
    /// <exception cref="ArgumentException">There is not one residual for each measurement.</exception>
    public double LogLikelihood(ReadOnlySpan<double> residuals, bool heavyTails = false)
    {
        if (residuals.Length != count)
            throw new ArgumentException($"There are {residuals.Length} residuals for {count} measurements.");

        double scale = heavyTails ? Statistics.StudentT.Scale : 1;
        float[] scaled = new float[places.Length];
        double logErrors = 0;
        for (int i = 0; i < places.Length; i++)
        {
            scaled[i] = (float)(residuals[places[i]] / (scale * errors[i]));
            logErrors += Math.Log(scale * errors[i]);
        }
        double degrees = heavyTails ? Statistics.StudentT.DegreesOfFreedom : double.PositiveInfinity;
        return slow.LogLikelihood(times, nights, scaled, white, freesMean: false, degrees) - logErrors;
    }
}
