namespace UncleVal.Noise;

/// <summary>
/// The noise of one light curve that lasts from one exposure to the next: an offset that is drawn afresh each night,
/// and a damped random walk (Kelly, Bechtold and Siemiginowska 2009). The default has neither.
/// </summary>
/// <param name="Night">The rms of the nightly offsets.</param>
/// <param name="Season">The rms of the walk.</param>
/// <param name="SeasonDays">The time in which the walk's correlation falls by a factor of e.</param>
internal readonly record struct SlowNoise(double Night, double Season, double SeasonDays)
{
    public double Variance => (Night * Night) + (Season * Season);

    /// <summary>The walk's correlation over some days. It is 0 where a time is missing.</summary>
    public double Correlation(double days) =>
        Season > 0 && double.IsFinite(days) ? Math.Exp(-Math.Abs(days) / SeasonDays) : 0;

    /// <summary>
    /// The log likelihood of some residuals under this noise plus white noise, by a Kalman filter, in a time that is
    /// linear in their number.
    /// </summary>
    /// <param name="times">In days, in rising order.</param>
    /// <param name="nights">Their numbers from <see cref="Nights.Number"/>.</param>
    /// <param name="residuals">The values less a model of them.</param>
    /// <param name="whiteErrors">Their white errors.</param>
    /// <param name="freesMean">Whether a constant offset is integrated out, under a flat prior of density 1.</param>
    /// <param name="degreesOfFreedom">
    /// Infinity gives the exact Gaussian likelihood. Otherwise each value's departure from its prediction follows
    /// Student's t, and an outlier hardly moves the predictions after it.
    /// </param>
    public double LogLikelihood(
        ReadOnlySpan<double> times,
        ReadOnlySpan<int> nights,
        ReadOnlySpan<float> residuals,
        ReadOnlySpan<float> whiteErrors,
        bool freesMean = false,
        double degreesOfFreedom = double.PositiveInfinity
    )
    {
        bool isGaussian = double.IsInfinity(degreesOfFreedom);
        double logNorm = isGaussian ? -0.5 * Math.Log(2 * Math.PI) : StudentLogNorm(degreesOfFreedom);
        var state = new State { SeasonVariance = Season * Season };
        double total = 0;
        for (int i = 0; i < times.Length; i++)
        {
            if (i > 0)
                state.Wander(Correlation(times[i] - times[i - 1]), Season * Season);
            if (i == 0 || nights[i] != nights[i - 1])
                state.BeginNight(Night * Night);

            double whiteVariance = (double)whiteErrors[i] * whiteErrors[i];
            if (i == 0 && freesMean)
            {
                state.LearnMean(residuals[i], whiteVariance);
                continue;
            }

            double surprise = residuals[i] - state.Prediction;
            double variance = state.PredictionVariance + whiteVariance;
            double square = surprise * surprise / variance;
            double misfit = isGaussian ? square : (degreesOfFreedom + 1) * Math.Log(1 + (square / degreesOfFreedom));
            total += logNorm - (0.5 * (misfit + Math.Log(variance)));

            double distrust = isGaussian ? 1 : Math.Max(1, (degreesOfFreedom + square) / (degreesOfFreedom + 1));
            state.Observe(surprise, variance * distrust);
        }
        return total;
    }

    private static double StudentLogNorm(double degrees) =>
        Statistics.Distributions.LogGamma((degrees + 1) / 2)
        - Statistics.Distributions.LogGamma(degrees / 2)
        - (0.5 * Math.Log(degrees * Math.PI));

    /// <summary>What is believed of the curve's mean, the walk and tonight's offset, with their covariances.</summary>
    private struct State
    {
        public double SeasonVariance;
        private double mean;
        private double season;
        private double night;
        private double meanVariance;
        private double nightVariance;
        private double meanSeason;
        private double meanNight;
        private double seasonNight;

        public readonly double Prediction => mean + season + night;

        public readonly double PredictionVariance =>
            meanVariance + SeasonVariance + nightVariance + (2 * (meanSeason + meanNight + seasonNight));

        public void Wander(double correlation, double stationaryVariance)
        {
            season *= correlation;
            meanSeason *= correlation;
            seasonNight *= correlation;
            SeasonVariance = double.Lerp(stationaryVariance, SeasonVariance, correlation * correlation);
        }

        public void BeginNight(double variance)
        {
            night = 0;
            meanNight = 0;
            seasonNight = 0;
            nightVariance = variance;
        }

        /// <summary>Under a flat prior the mean is the first value, less that value's unknown noise.</summary>
        public void LearnMean(double value, double whiteVariance)
        {
            mean = value;
            meanVariance = SeasonVariance + nightVariance + whiteVariance;
            meanSeason = -SeasonVariance;
            meanNight = -nightVariance;
        }

        public void Observe(double surprise, double variance)
        {
            // Each part's covariance with the prediction says how much of the surprise is its own.
            double ofMean = meanVariance + meanSeason + meanNight;
            double ofSeason = meanSeason + SeasonVariance + seasonNight;
            double ofNight = meanNight + seasonNight + nightVariance;
            double precision = 1 / variance;
            mean += ofMean * precision * surprise;
            season += ofSeason * precision * surprise;
            night += ofNight * precision * surprise;
            meanVariance -= ofMean * ofMean * precision;
            SeasonVariance -= ofSeason * ofSeason * precision;
            nightVariance -= ofNight * ofNight * precision;
            meanSeason -= ofMean * ofSeason * precision;
            meanNight -= ofMean * ofNight * precision;
            seasonNight -= ofSeason * ofNight * precision;
        }
    }
}
