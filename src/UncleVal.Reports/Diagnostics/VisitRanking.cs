using UncleVal.Statistics;

namespace UncleVal.Diagnostics;

/// <summary>One visit's residuals in one band.</summary>
/// <param name="Id">The visit's id.</param>
/// <param name="Band">All of its band.</param>
/// <param name="Tally">Its residuals.</param>
/// <param name="Ratio">Its robust width over its band's.</param>
/// <param name="Chance">The sign test's p-value for that ratio.</param>
internal sealed record RankedVisit(long Id, CalibrationCell Band, WidthTally Tally, double Ratio, double Chance)
{
    public bool IsBeyondChance { get; init; }
}

/// <summary>
/// Compares each visit with its own band, or else a band whose errors are all wrong would fill the list.
/// </summary>
internal static class VisitRanking
{
    public const int MinMeasurements = 8;

    /// <summary>
    /// The visits with enough measurements. The significant ones come first, ordered by how far their width is off, and
    /// then the rest by p-value.
    /// </summary>
    public static RankedVisit[] Of(CalibrationMetrics metrics, ReportTally tally)
    {
        int side = metrics.Overall.Sides.Count - 1;
        RankedVisit[] visits =
        [
            .. from band in metrics.ByBand
            let usual = band.Judged.RobustWidth
            from visit in tally.Bands[band.Band!].Visits.Items
            where visit.Value.Count >= MinMeasurements && usual > 0
            let below = visit.Value.Sizes[side].CountBelow(usual / Median.ToSigma)
            select new RankedVisit(
                visit.Key,
                band,
                visit.Value,
                visit.Value.Width(side) / usual,
                VerdictRule.Chance(below, visit.Value.Count)
            ),
        ];

        // A visit measures each object once, so its residuals are independent.
        bool[] areWrong = new VerdictRule(metrics.Tolerance).AreWrong(
            visits.Select(visit => (visit.Ratio, visit.Chance))
        );
        return
        [
            .. visits
                .Zip(areWrong, (visit, isWrong) => visit with { IsBeyondChance = isWrong })
                .OrderBy(visit => visit.IsBeyondChance ? -Math.Abs(Math.Log(visit.Ratio)) : visit.Chance)
                .ThenBy(visit => visit.Id),
        ];
    }
}
