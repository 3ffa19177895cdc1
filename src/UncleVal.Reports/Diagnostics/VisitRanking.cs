using UncleVal.Statistics;

namespace UncleVal.Diagnostics;

/// <summary>One visit's residuals in one band.</summary>
internal sealed record RankedVisit(long Id, CalibrationCell Band, WidthTally Tally, bool IsBeyondChance);

internal static class VisitRanking
{
    public const int FewestMeasurements = 8;

    /// <summary>The visits with enough measurements, worst first: by how far ln(width) is from 0 with two standard errors taken off.</summary>
    public static RankedVisit[] Of(CalibrationMetrics metrics, ReportTally tally)
    {
        int side = metrics.Overall.Sides.Count - 1;
        var visits = metrics.ByBand
            .SelectMany(band => tally.Bands[band.Band!].Visits.Items.Select(visit => (Id: visit.Key, Band: band, Tally: visit.Value)))
            .Where(visit => visit.Tally.Count >= FewestMeasurements).ToArray();

        // The sign test of the verdicts, with the visits as its cells. A visit measures each object once.
        bool[] areWrong = new VerdictRule(metrics.Tolerance).AreWrong(visits.Select(visit => visit.Tally).Select(
            visit => (visit.Width(side), VerdictRule.Chance(visit.Sizes[side].CountBelow(Distributions.NormalMedianSize), visit.Count))));
        return
        [
            .. visits.Zip(areWrong, (visit, isWrong) => new RankedVisit(visit.Id, visit.Band, visit.Tally, isWrong))
                .OrderByDescending(visit => visit.IsBeyondChance)
                .ThenByDescending(visit => Math.Abs(Math.Log(visit.Tally.Width(side))) - (2 * WidthTally.RelativeError / Math.Sqrt(visit.Tally.Count)))
                .ThenBy(visit => visit.Id),
        ];
    }
}
