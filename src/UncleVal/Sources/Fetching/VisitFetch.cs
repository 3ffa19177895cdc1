using UncleVal.Tables;

namespace UncleVal.Sources.Fetching;

/// <summary>
/// Fetches the visit table's rows for the visits that measurements name, and gives the measurements their times, which
/// Rubin's forced sources lack. All detectors of a visit are fetched, since their numbers tell the camera.
/// </summary>
internal sealed class VisitFetch(TapClient client, ConeQueries queries, FetchedTable output)
{
    /// <summary>This many ids make a query of about 8 kB, which any service accepts.</summary>
    private const int VisitsPerQuery = 500;

    private const string VisitTime = "expMidptMJD";

    /// <summary>Stands for whichever detector of a visit came first.</summary>
    private const long AnyDetector = -1;

    /// <summary>The name that the time has in Rubin's HATS catalogs of forced sources.</summary>
    private static readonly TableColumn TimeColumn = new("midpointMjdTai", ValueKind.Float64) { Unit = "d" };

    private readonly HashSet<long> requested = [];
    private readonly Dictionary<(long Visit, long Detector), double> times = [];
    private bool hasTimes;

    /// <summary>The name under which the service has its visit table, once it has answered.</summary>
    public string? Table { get; private set; }

    /// <summary>The visits that have been added.</summary>
    public IEnumerable<long> Visits => requested;

    /// <summary>Fetches those of the visits that have not been fetched yet.</summary>
    public void Add(IEnumerable<long> visits)
    {
        foreach (long[] some in visits.Where(requested.Add).Order().Chunk(VisitsPerQuery))
        {
            if (Table is null)
                FetchFromEitherTable(some);
            else
                Fetch(Table, some);
        }
    }

    /// <summary>Appends measurements, whose visits have been added, to a table, with their times last.</summary>
    public void AppendWithTimes(TapResult measurements, FetchedTable sources)
    {
        IEnumerable<TableBatch> batches = measurements.Read(null, client.Cancellation);
        if (!hasTimes || measurements.IndexOf(TimeColumn.Name) >= 0)
        {
            sources.Append(measurements.Table.Columns, batches);
            return;
        }
        sources.Append(
            [.. measurements.Table.Columns, TimeColumn],
            batches.Select(batch => batch with { Columns = [.. batch.Columns, TimesOf(measurements, batch)] })
        );
    }

    private static TypedColumn? Column(TapResult result, TableBatch batch, string name)
    {
        int index = result.IndexOf(name);
        return index < 0
            ? null
            : new TypedColumn(result.Table.Name, result.Table.Columns[index]) { Data = batch.Columns[index] };
    }

    /// <summary>If neither name works, the error is the one about the likelier name.</summary>
    private void FetchFromEitherTable(long[] visits)
    {
        UncleValException? firstError = null;
        foreach (string table in queries.VisitTables)
        {
            try
            {
                Fetch(table, visits);
                return;
            }
            catch (UncleValException e) when (Table is null)
            {
                firstError ??= e;
            }
        }
        throw firstError!;
    }

    private void Fetch(string table, long[] visits)
    {
        foreach ((TapResult result, _) in queries.Visits(table, visits).Fetch(client, output.Path))
        {
            Table = table;
            hasTimes = result.IndexOf(VisitTime) >= 0;
            IEnumerable<TableBatch> batches = result.Read(null, client.Cancellation);
            output.Append(result.Table.Columns, hasTimes ? NotingTimes(result, batches) : batches);
        }
    }

    private IEnumerable<TableBatch> NotingTimes(TapResult result, IEnumerable<TableBatch> batches)
    {
        foreach (TableBatch batch in batches)
        {
            long[] visits = Column(result, batch, "visitId")!.Integers();
            long[] detectors = Column(result, batch, "detector")!.Integers();
            double[] dates = Column(result, batch, VisitTime)!.Doubles();
            for (int row = 0; row < batch.RowCount; row++)
            {
                if (double.IsNaN(dates[row]))
                    continue;
                times.TryAdd((visits[row], detectors[row]), dates[row]);
                times.TryAdd((visits[row], AnyDetector), dates[row]);
            }
            yield return batch;
        }
    }

    /// <summary>Null where the visit table lacks the visit.</summary>
    private ColumnData<double> TimesOf(TapResult measurements, TableBatch batch)
    {
        long[] visits = Column(measurements, batch, "visit")!.Integers();
        long[]? detectors = Column(measurements, batch, "detector")?.Integers();
        double[] dates = new double[batch.RowCount];
        for (int row = 0; row < dates.Length; row++)
        {
            if (!times.TryGetValue((visits[row], detectors?[row] ?? AnyDetector), out dates[row]))
                dates[row] = times.GetValueOrDefault((visits[row], AnyDetector), double.NaN);
        }
        return new ColumnData<double>
        {
            Values = dates,
            Count = dates.Length,
            Nulls = Array.ConvertAll(dates, double.IsNaN),
        };
    }
}
