namespace UncleVal.Writing.Columns;

/// <summary>Counts of measurements, to which any thread may add.</summary>
internal sealed class ScoringTally
{
    private long measurementCount;
    private long correctedCount;
    private long outOfRangeCount;
    private long filledCount;
    private long unknownVisitCount;

    public void AddMeasurements(int measurements, int corrected)
    {
        Interlocked.Add(ref measurementCount, measurements);
        Interlocked.Add(ref correctedCount, corrected);
    }

    /// <summary>
    /// Counts the measurements whose u was out of range, whose features were filled in, or whose visit was unknown.
    /// </summary>
    public void AddRemarks(int outOfRange, int filled, int unknownVisits)
    {
        Interlocked.Add(ref outOfRangeCount, outOfRange);
        Interlocked.Add(ref filledCount, filled);
        Interlocked.Add(ref unknownVisitCount, unknownVisits);
    }

    /// <summary>The totals of all ranks. It returns only when every rank has called it.</summary>
    public ScoringSummary Summarize(Cluster? cluster, IReadOnlyList<string> columns, int filesScored, int filesResumed)
    {
        long Total(long own)
        {
            Span<double> sum = [own];
            cluster?.Sum(sum);
            return (long)sum[0];
        }

        return new ScoringSummary
        {
            Columns = columns,
            FilesScored = (int)Total(filesScored),
            FilesResumed = (int)Total(filesResumed),
            Measurements = Total(measurementCount),
            Corrected = Total(correctedCount),
            OutOfRange = Total(outOfRangeCount),
            Filled = Total(filledCount),
            UnknownVisits = Total(unknownVisitCount),
        };
    }
}
