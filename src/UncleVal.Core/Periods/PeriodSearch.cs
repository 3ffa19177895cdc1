using UncleVal.Statistics;

namespace UncleVal.Periods;

/// <summary>
/// Finds one object's period. A period's share of the evidence is its confidence, and the evidence of all periods
/// against that of <see cref="Wandering"/> gives the false alarm.
/// </summary>
internal static class PeriodSearch
{
    public const int RunnersUp = 3;

    /// <summary>The power of one sinusoid that all bands share. It is empty if the curve can have no period.</summary>
    public static Periodogram Scan(PeriodInput input, PeriodRange range)
    {
        var curve = new ScaledCurve(input);
        (FrequencyGrid grid, string? refusal) = FrequencyGrid.For(curve, range);
        if (refusal is not null)
            return new Periodogram(0, 0, []) { Refusal = refusal };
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

        var ranking = new PeriodRanking(curve, grid);
        double logOdds = ranking.LogOdds(curve);

        // A trend and its daily aliases can fill the periodogram, and hide a faster signal.
        if (curve.WithoutTrend() is { } level)
        {
            var second = new PeriodRanking(level, grid);
            double secondOdds = second.LogOdds(curve);
            if (secondOdds > Math.Max(logOdds, 0))
                (ranking, logOdds) = (second, secondOdds);
        }
        return ranking.Periods.Count == 0
            ? new PeriodSolution("no peak: the periodogram has none among the periods searched")
            : Solution(curve, ranking, logOdds);
    }

    private static PeriodSolution Solution(ScaledCurve curve, PeriodRanking ranking, double logOdds)
    {
        Fold best = ranking.Periods[0].Best;

        // The right peak is of no use if it is so wide that the fold drifts.
        double IsSharp(Fold fold) =>
            (2 * Distributions.NormalCdf(Candidates.Drift / (fold.FrequencyErr * curve.Span))) - 1;
        double Confidence(PeriodRanking.Peak peak) =>
            Math.Exp(peak.LogEvidence - ranking.LogEvidence) * IsSharp(peak.Best) / (1 + Math.Exp(-logOdds));
        AlternativePeriod Alternative(PeriodRanking.Peak peak) =>
            new(
                1 / peak.Best.Frequency,
                Confidence(peak),
                Aliases.Relation(best.Frequency, peak.Best.Frequency, curve.Span)
            );

        return new PeriodSolution(curve, best)
        {
            LogOdds = logOdds,
            Confidence = Confidence(ranking.Periods[0]),
            RunnersUp = [.. ranking.Periods.Skip(1).Take(RunnersUp).Select(Alternative)],
        };
    }
}
