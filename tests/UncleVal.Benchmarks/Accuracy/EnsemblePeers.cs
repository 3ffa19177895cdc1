using MathNet.Numerics.Statistics;

namespace UncleVal.Benchmarks.Accuracy;

/// <summary>
/// Published detrending methods, on magnitudes. They give no errors, so each is followed by the magnitude table, fitted
/// to its own results.
/// </summary>
internal sealed class EnsemblePeers
{
    /// <summary>Times further apart than this, in days, are of different exposures.</summary>
    private const double ExposureGap = 20 / 86_400.0;

    /// <summary>A point beyond this many errors is drawn in to it, as careful users of either method do.</summary>
    private const double Clip = 3;

    private const int Iterations = 15;

    private readonly RealSurvey survey;
    private readonly RealCurve[] curves;
    private readonly int[][] exposures;
    private readonly int exposureCount;

    public EnsemblePeers(RealSurvey survey, RealCurve[] all)
    {
        this.survey = survey;
        curves = [.. all.Where(curve => curve.Flux.Length >= Judge.MinLength)];
        exposures = [.. curves.Select(curve => new int[curve.Flux.Length])];
        var points = curves
            .SelectMany((curve, c) => curve.Mjd.Select((time, i) => (curve.Band, Time: time, C: c, I: i)))
            .Order()
            .ToArray();
        for (int k = 0; k < points.Length; k++)
        {
            if (k == 0 || points[k].Band != points[k - 1].Band || points[k].Time - points[k - 1].Time > ExposureGap)
                exposureCount++;
            exposures[points[k].C][points[k].I] = exposureCount - 1;
        }
    }

    /// <summary>
    /// A zero point for each exposure (Honeycutt 1992), and then so many trends with a coefficient for each star
    /// (SysRem; Tamuz, Mazeh and Zucker 2005).
    /// </summary>
    /// <param name="trends">The number of SysRem's trends.</param>
    /// <param name="minLength">The shortest curve to return.</param>
    /// <param name="leavesOut">
    /// Whether each point is corrected by its star's other points, as UncleVal's are. Otherwise every trend fits some
    /// of the noise away, and the gain grows without limit as trends are added.
    /// </param>
    public JudgedCurve[] Detrend(int trends, int minLength, bool leavesOut = false)
    {
        JudgedCurve[] own = [.. curves.Select(survey.InOwnUnit)];
        for (int trend = 0; trend <= trends; trend++)
            RemoveOne(own, fitsStars: trend > 0, leavesOut);

        RealCurve[] detrended = [.. curves.Select((curve, c) => InFlux(curve, own[c]))];
        Func<RealCurve, double[]> table = SimplePeers.MagnitudeTable(survey, detrended);
        return
        [
            .. own.Select(
                    (curve, c) =>
                        curve with
                        {
                            Errors = [.. curve.Errors.Zip(table(detrended[c]), (error, u) => error * u)],
                        }
                )
                .Where(curve => curve.Values.Length >= minLength),
        ];
    }

    private static RealCurve InFlux(RealCurve curve, JudgedCurve magnitudes)
    {
        float[] flux = [.. magnitudes.Values.Select(magnitude => (float)Math.Pow(10, 0.4 * (31.4 - magnitude)))];
        return curve with
        {
            Flux = flux,
            FluxErr = [.. curve.FluxErr.Select((error, i) => error * flux[i] / curve.Flux[i])],
        };
    }

    private static double[] ClippedResiduals(JudgedCurve curve)
    {
        double median = curve.Values.Median();
        double limit =
            Clip
            * Math.Max(1, 1.4826 * curve.Values.Zip(curve.Errors, (x, error) => Math.Abs(x - median) / error).Median());
        double[] clipped =
        [
            .. curve.Values.Zip(curve.Errors, (x, error) => Math.Clamp(x - median, -limit * error, limit * error)),
        ];
        double mean =
            clipped.Zip(curve.Errors, (x, error) => x / (error * error)).Sum()
            / curve.Errors.Sum(error => 1 / (error * error));
        return Array.ConvertAll(clipped, x => x - mean);
    }

    private void RemoveOne(JudgedCurve[] own, bool fitsStars, bool leavesOut)
    {
        double[][] residuals = Array.ConvertAll(own, ClippedResiduals);
        var random = new Random(1);
        double[] ofStar = Array.ConvertAll(own, _ => fitsStars ? random.NextDouble() - 0.5 : 1);
        double[] ofExposure = [];
        for (int iteration = 0; iteration < (fitsStars ? Iterations : 1); iteration++)
        {
            ofExposure = FitExposures(own, residuals, ofStar);
            for (int c = 0; fitsStars && c < own.Length; c++)
            {
                double[] trend = [.. exposures[c].Select(exposure => ofExposure[exposure])];
                double[] weighted = [.. trend.Zip(own[c].Errors, (value, error) => value / (error * error))];
                ofStar[c] =
                    weighted.Zip(residuals[c], (a, b) => a * b).Sum()
                    / (weighted.Zip(trend, (a, b) => a * b).Sum() + double.Epsilon);
            }
        }

        // A coefficient from the other points is drawn towards zero by the spread of all of them, which is the better
        // estimate.
        double ridge = 1 / Math.Pow(1.4826 * ofStar.Select(Math.Abs).Median(), 2);
        for (int c = 0; c < own.Length; c++)
        {
            double[] trend = [.. exposures[c].Select(exposure => ofExposure[exposure])];
            double[] weighted = [.. trend.Zip(own[c].Errors, (value, error) => value / (error * error))];
            double products = weighted.Zip(residuals[c], (a, b) => a * b).Sum();
            double squares = weighted.Zip(trend, (a, b) => a * b).Sum() + ridge;
            for (int i = 0; i < trend.Length; i++)
            {
                double fromOthers = (products - (weighted[i] * residuals[c][i])) / (squares - (weighted[i] * trend[i]));
                own[c].Values[i] -= (fitsStars && leavesOut ? fromOthers : ofStar[c]) * trend[i];
            }
        }
    }

    /// <summary>Each star is weighted by its own scatter, so that variables count little.</summary>
    private double[] FitExposures(JudgedCurve[] own, double[][] residuals, double[] ofStar)
    {
        double[] sums = new double[exposureCount];
        double[] weights = new double[exposureCount];
        for (int c = 0; c < own.Length; c++)
        {
            double excess = Math.Max(
                1,
                residuals[c].Zip(own[c].Errors, (x, error) => x * x / (error * error)).Average()
            );
            for (int i = 0; i < exposures[c].Length; i++)
            {
                double weight = ofStar[c] / (excess * own[c].Errors[i] * own[c].Errors[i]);
                sums[exposures[c][i]] += weight * residuals[c][i];
                weights[exposures[c][i]] += weight * ofStar[c];
            }
        }
        return [.. sums.Zip(weights, (sum, weight) => weight > 0 ? sum / weight : 0)];
    }
}
