using System.Buffers;

namespace UncleVal.Periods;

/// <summary>
/// Finds one object's period. Every fold that <see cref="Candidates"/> offers has an evidence. A period's share of the
/// total is its confidence, and the total against that of <see cref="Wandering"/> gives the false alarm.
/// </summary>
internal static class PeriodSearch
{
    private const int RunnersUp = 3;

    /// <summary>Residuals less redundant than this are taken for independent.</summary>
    private const double NegligibleRedundancy = 1.2;

    /// <summary>
    /// Folds this far below the best in ln(evidence), for each unit of redundancy, cannot overtake it.
    /// </summary>
    private const double Hopeless = 20;

    /// <summary>The power of one sinusoid that all bands share. It is empty if the curve can have no period.</summary>
    public static Periodogram Scan(PeriodInput input, PeriodRange range)
    {
        var curve = new ScaledCurve(input);
        (FrequencyGrid grid, string? refusal) = FrequencyGrid.For(curve, range);
        if (refusal is not null)
            return new Periodogram(0, 0, []);
        float[] power = new float[grid.Count];
        LombScargle.Scan(curve.Times, curve.ScanValues, curve.ScanWeights, grid.Step, power);
        int first = (int)Math.Ceiling(grid.Lowest / grid.Step);
        return new Periodogram(first * grid.Step, grid.Step, power[first..((int)(grid.Highest / grid.Step) + 1)]);
    }

    public static PeriodSolution Run(PeriodInput input, PeriodRange range)
    {
        var curve = new ScaledCurve(input);
        (FrequencyGrid grid, string? refusal) = FrequencyGrid.For(curve, range);
        if (refusal is not null)
            return new PeriodSolution(refusal);

        var fitter = new FoldFitter(curve);
        float[] rented = ArrayPool<float>.Shared.Rent(grid.Count);
        Span<float> power = rented.AsSpan(0, grid.Count);
        LombScargle.Scan(curve.Times, curve.ScanValues, curve.ScanWeights, grid.Step, power);
        List<Fold> folds = new Candidates(curve, grid, fitter).Find(power);
        ArrayPool<float>.Shared.Return(rented);
        if (folds.Count == 0)
            return new PeriodSolution("no peak: the periodogram has none among the periods searched");

        folds = AllowForRedundancy(curve, grid, fitter, folds);
        List<Peak> peaks = Group(curve, folds);
        double total = LogSum(peaks.Select(peak => peak.LogEvidence));
        double logOdds = LogOdds(curve, fitter, peaks[0].Best, total);
        double isPeriodic = 1 / (1 + Math.Exp(-logOdds));
        double Confidence(Peak peak) => isPeriodic * Math.Exp(peak.LogEvidence - total);
        return new PeriodSolution(curve, peaks[0].Best)
        {
            LogOdds = logOdds,
            Confidence = Confidence(peaks[0]),
            RunnersUp =
            [
                .. peaks
                    .Skip(1)
                    .Take(RunnersUp)
                    .Select(peak => new AlternativePeriod(
                        1 / peak.Best.Frequency,
                        Confidence(peak),
                        Aliases.Relation(peaks[0].Best.Frequency, peak.Best.Frequency, curve.Span)
                    )),
            ],
        };
    }

    /// <summary>
    /// Measurements that are close in time share their departure from a fold, as when a cycle is unlike the others or
    /// five bands are taken at once. Counting them as independent would make every choice look surer than it is.
    /// </summary>
    private static List<Fold> AllowForRedundancy(
        ScaledCurve curve,
        FrequencyGrid grid,
        FoldFitter fitter,
        List<Fold> folds
    )
    {
        Fold best = folds.MaxBy(fold => fold.LogEvidence)!;
        float[] residuals = fitter.Residuals(best.Model);
        double stretch = 0.25 / (best.Frequency * best.Model.Shape.Waves);
        double apart = 0;
        double together = 0;
        for (int start = 0, i = 0; start < curve.Count; start = i)
        {
            double sum = 0;
            for (; i < curve.Count && curve.Mjd[i] <= curve.Mjd[start] + stretch; i++)
            {
                double z = residuals[i] / Math.Sqrt(curve.Variances[i] + best.Jitter);
                double bounded = z / (FoldFitter.Degrees + (z * z));
                sum += bounded;
                apart += bounded * bounded;
            }
            together += sum * sum;
        }
        if (!(together > NegligibleRedundancy * apart))
            return folds;

        fitter.Redundancy = together / apart;
        return
        [
            .. folds
                .Where(fold => fold.LogEvidence >= best.LogEvidence - (Hopeless * fitter.Redundancy))
                .Select(fold => fitter.Fit(fold.Model, Candidates.FullSteps, fold.Jitter))
                .Where(fold => grid.Allows(fold.Frequency))
                .DefaultIfEmpty(best),
        ];
    }

    /// <summary>Adds up the folds of each period, and puts the likeliest period first.</summary>
    private static List<Peak> Group(ScaledCurve curve, List<Fold> folds)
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

    /// <summary>
    /// ln of the evidence for some period over that for none. On both sides, the likelihood of independent residuals
    /// gives way to that of wandering ones, and what the parameters cost stays.
    /// </summary>
    private static double LogOdds(ScaledCurve curve, FoldFitter fitter, Fold best, double total)
    {
        var wandering = new Wandering(curve);
        double Gain(Fold fold) =>
            wandering.LogLikelihood(fitter.Residuals(fold.Model), fold.Jitter) - fold.LogLikelihood;

        Fold flat = fitter.Fit(new FoldModel(curve, Shape.Flat, 0, 0, 0), Candidates.FullSteps);
        return total + Gain(best) - (flat.LogEvidence + Gain(flat));
    }

    private static double LogSum(IEnumerable<double> logs)
    {
        double highest = logs.Max();
        return highest + Math.Log(logs.Sum(log => Math.Exp(log - highest)));
    }

    /// <summary>One period: the best of its folds, and the evidence of them all.</summary>
    private sealed record Peak(Fold Best, double LogEvidence);
}
