namespace UncleVal.Scoring;

/// <summary>Counts of measurements, to which any thread may add.</summary>
internal sealed class ScoringTally
{
    private long measurements,
        uncorrected,
        outOfRange,
        filled;

    public void Add(int count, int uncorrectedCount, int outOfRangeCount, int filledCount)
    {
        Interlocked.Add(ref measurements, count);
        Interlocked.Add(ref uncorrected, uncorrectedCount);
        Interlocked.Add(ref outOfRange, outOfRangeCount);
        Interlocked.Add(ref filled, filledCount);
    }

    /// <summary>The totals of all ranks. It returns only when every rank has called it.</summary>
    public ScoringSummary Summarize(Cluster? cluster, IReadOnlyList<string> columns, int filesScored, int filesResumed)
    {
        double[] sums = [filesScored, filesResumed, measurements, measurements - uncorrected, outOfRange, filled];
        cluster?.Sum(sums);
        return new ScoringSummary
        {
            Columns = columns,
            FilesScored = (int)sums[0],
            FilesResumed = (int)sums[1],
            Measurements = (long)sums[2],
            Corrected = (long)sums[3],
            OutOfRange = (long)sums[4],
            Filled = (long)sums[5],
        };
    }
}
