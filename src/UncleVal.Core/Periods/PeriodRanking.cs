using System.Buffers;

namespace UncleVal.Periods;

/// <summary>
/// The periods that one curve may have, the likeliest first, each with the evidence of all its folds.
/// </summary>
internal sealed class PeriodRanking
{
    /// <summary>Residuals less redundant than this are taken for independent.</summary>
    private const double NegligibleRedundancy = 1.2;

    /// <summary>
    /// Folds this far below the best in ln(evidence), for each unit of redundancy, cannot overtake it.
    /// </summary>
    private const double Hopeless = 20;

    /// <summary>A band that does not follow a fold at all still wanders by this share of the others.</summary>
    private const double LeastGain = 0.1;

    /// <summary>
    /// Eclipses are believed if so many were seen, as in Kepler's search, with so many measurements in all.
    /// </summary>
    private const int FewestEclipses = 3;

    private const int FewestInEclipses = 5;

    private readonly ScaledCurve curve;
    private FoldFitter fitter;

    public PeriodRanking(ScaledCurve curve, FrequencyGrid grid)
    {
        this.curve = curve;
        fitter = new FoldFitter(curve);
        float[] rented = ArrayPool<float>.Shared.Rent(grid.Count);
        Span<float> power = rented.AsSpan(0, grid.Count);
        LombScargle.Scan(curve.Times, curve.ScanValues, curve.ScanWeights, grid.Step, power);
        List<Fold> folds = new Candidates(curve, grid, fitter).Find(power);
        ArrayPool<float>.Shared.Return(rented);
        if (folds.Count == 0)
            return;
        Periods = Group(AllowForRedundancy(grid, folds));
        LogEvidence = LogSum(Periods.Select(peak => peak.LogEvidence));
    }

    public IReadOnlyList<Peak> Periods { get; } = [];

    /// <summary>ln of the evidence of all periods together.</summary>
    public double LogEvidence { get; }

    /// <summary>
    /// ln of the evidence for some period over that for none. On both sides, the likelihood of independent residuals
    /// gives way to that of wandering ones, and what the parameters cost stays.
    /// </summary>
    /// <param name="whole">The curve that was ranked, with any trend still in it.</param>
    public double LogOdds(ScaledCurve whole)
    {
        if (Periods.Count == 0)
            return double.NegativeInfinity;

        var judge = new FoldFitter(whole) { Redundancy = fitter.Redundancy };
        Fold flat = judge.Flat();
        Fold best = Periods[0].Best;
        double[] ones = [.. whole.Scales.Select(_ => 1.0)];
        var aboutFold = new Wandering(whole, judge.Residuals(best.Model), ones);
        double periodic = aboutFold.LogLikelihood();
        double aperiodic = new Wandering(whole, judge.Residuals(flat.Model), ones).LogLikelihood(aboutFold);
        if (ones.Length > 1 && periodic > aperiodic)
        {
            // A fold also lines up the bands, which is no sign of a period, so the wandering may borrow that.
            float[] aligned =
            [
                .. whole.Values.Select((value, i) => (float)(value - best.Model.OffsetOf(whole.Bands[i]))),
            ];
            double[] gains = [.. ones.Select((_, band) => Math.Max(best.Model.GainOf(band), LeastGain))];
            aperiodic = Math.Max(aperiodic, new Wandering(whole, aligned, gains).LogLikelihood(aboutFold));
        }
        double odds =
            periodic + (LogEvidence - best.LogLikelihood) - aperiodic - (flat.LogEvidence - flat.LogLikelihood);
        return IsSeenToRepeat(best.Model) ? odds : Math.Min(odds, 0);
    }

    /// <summary>
    /// One or two dips, or a few dropouts, fit an eclipse at many periods without ever having shown one.
    /// </summary>
    private bool IsSeenToRepeat(FoldModel model)
    {
        if (model.Shape.Secondary is null)
            return true;
        double Depth(double phase) => model.ValueAt(0.25, 0) - model.ValueAt(phase, 0);

        double half = Depth(0) / 2;

        // Counting in half cycles tells the two eclipses of an orbit apart.
        double[] deep =
        [
            .. curve.Times.Select(time => (time * model.Frequency) + model.Phase).Where(phase => Depth(phase) > half),
        ];
        return deep.Length >= FewestInEclipses
            && deep.DistinctBy(phase => Math.Round(2 * phase)).Count() >= FewestEclipses;
    }

    /// <summary>
    /// Measurements that are close in time share their departure from a fold, as when a cycle is unlike the others or
    /// five bands are taken at once. Counting them as independent would make every choice look surer than it is.
    /// </summary>
    private List<Fold> AllowForRedundancy(FrequencyGrid grid, List<Fold> folds)
    {
        Fold best = folds.MaxBy(fold => fold.LogEvidence)!;
        float[] residuals = fitter.Residuals(best.Model);
        double feature = best.Model.Shape.Secondary is null ? 0.5 / best.Model.Shape.Waves : best.Model.EclipseWidth;
        double stretch = feature / (2 * best.Frequency);
        double apart = 0;
        double together = 0;
        for (int start = 0, i = 0; start < curve.Count; start = i)
        {
            double sum = 0;
            for (; i < curve.Count && curve.Mjd[i] <= curve.Mjd[start] + stretch; i++)
            {
                double z = residuals[i] / Math.Sqrt(best.Misfit.Variance(curve.Variances[i]));
                double bounded = z / (FoldFitter.Degrees + (z * z));
                sum += bounded;
                apart += bounded * bounded;
            }
            together += sum * sum;
        }
        if (!(together > NegligibleRedundancy * apart))
            return folds;

        fitter = new FoldFitter(curve) { Redundancy = together / apart };
        return
        [
            .. folds
                .Where(fold => fold.LogEvidence >= best.LogEvidence - (Hopeless * fitter.Redundancy))
                .Select(fold => fitter.Fit(fold.Model, fold.Misfit))
                .Where(fold => grid.Allows(fold.Frequency))
                .DefaultIfEmpty(best),
        ];
    }

    /// <summary>Adds up the folds of each period, and puts the likeliest period first.</summary>
    private List<Peak> Group(List<Fold> folds)
    {
        List<Peak> peaks = [];
        foreach (Fold fold in folds.OrderByDescending(fold => fold.LogEvidence))
        {
            int same = peaks.FindIndex(peak => Candidates.AreSame(curve, peak.Best.Frequency, fold.Frequency));
            if (same < 0)
                peaks.Add(new Peak(fold, fold.LogEvidence));
            else
                peaks[same] = peaks[same] with { LogEvidence = LogSum([peaks[same].LogEvidence, fold.LogEvidence]) };
        }
        return [.. peaks.OrderByDescending(peak => peak.LogEvidence)];
    }

    private static double LogSum(IEnumerable<double> logs)
    {
        double highest = logs.Max();
        return highest + Math.Log(logs.Sum(log => Math.Exp(log - highest)));
    }

    /// <summary>One period: the best of its folds, and the evidence of them all.</summary>
    public sealed record Peak(Fold Best, double LogEvidence);
}
