using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using UncleVal.Conventions;
using UncleVal.Conventions.Surveys;
using UncleVal.Formats;
using UncleVal.Storage.Remote;
using UncleVal.Tables;

namespace UncleVal.LightCurves.Joins;

/// <summary>
/// The table of observing conditions, joined on visit and detector. Of rows with the same key the first counts. Where
/// the measurements name no detector, a visit's values are the means over its detectors.
/// </summary>
internal sealed class VisitTable
{
    private readonly ConcurrentDictionary<string, bool> wanted = new(StringComparer.Ordinal);
    private readonly ConcurrentDictionary<string, float[]> means = new(StringComparer.Ordinal);
    private readonly LookupTable table;
    private readonly TableColumn visit;
    private readonly bool joinsDetector;
    private readonly bool averagesDetectors;
    private readonly Lazy<Keys> keys;

    public VisitTable(string path, ColumnRoles roles, Action<string> warn)
    {
        table = new LookupTable(TableFiles.Open(Storages.For(path), path), wanted);

        // DP0.2 has one id for a visit's detector.
        bool byCcdVisit = ColumnFinder.IsNamed(roles.Visit, PlainTables.CcdVisitId);
        visit = (
            byCcdVisit ? Columns.Find(PlainTables.CcdVisitId) : Columns.Find("visitId", "visit", roles.Visit!.Name)
        )
            ?? throw new UncleValException(
                $"The visit table '{path}' has no column '{(byCcdVisit ? PlainTables.CcdVisitId : "visitId")}' to join "
                    + "on. "
                    + $"Check CatalogOptions.Visits, or rename its key. Its columns are: {Columns}."
            );
        Detector = Columns.Find([.. PlainTables.NamesOf(ColumnRole.Detector), roles.Detector?.Name ?? "detector"]);
        joinsDetector = !byCcdVisit && Detector is not null && roles.Detector is not null;
        averagesDetectors = !byCcdVisit && Detector is not null && roles.Detector is null;
        keys = new Lazy<Keys>(() => ReadKeys(warn));
    }

    public string Name => table.Name;

    public ColumnFinder Columns => table.Columns;

    public TableColumn? Detector { get; }

    /// <summary>Whether a visit's id leads to one detector, which the measurements then need not name.</summary>
    public bool GivesDetector => Detector is not null && !joinsDetector && !averagesDetectors;

    public long HighestDetector => keys.Value.HighestDetector;

    /// <summary>
    /// The row that <see cref="Find"/> gives for a visit that is not in the table. Every value is NaN there.
    /// </summary>
    public int NoRow => keys.Value.NoRow;

    public void Announce(TableColumn column) => wanted[column.Name] = true;

    public float[] Values(TableColumn column) =>
        averagesDetectors ? means.GetOrAdd(column.Name, Average) : table.Floats(column.Name)!;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(ReadOnlySpan<long> visits, ReadOnlySpan<long> detectors, Span<int> rows)
    {
        (LongIndex index, int[] rowOf, int width, int noRow, _, _) = keys.Value;
        for (int i = 0; i < rows.Length; i++)
        {
            int number = index.NumberOf(visits[i]);
            long detector = joinsDetector ? detectors[i] : 0;
            rows[i] = number >= 0 && (ulong)detector < (ulong)width ? rowOf[(number * width) + (int)detector] : noRow;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Keys ReadKeys(Action<string> warn)
    {
        List<long>[] read = table.Read(Detector is null ? [visit] : [visit, Detector], column => column.Integers());
        int count = read[0].Count;
        int repeated = 0;
        long highest = -1;
        var index = new LongIndex();
        int[] numbers = new int[count];
        for (int row = 0; row < count; row++)
        {
            numbers[row] = read[0][row] == -1 || (joinsDetector && read[1][row] < 0) ? -1 : index.Add(read[0][row]);
            highest = Detector is null ? highest : Math.Max(highest, read[1][row]);
        }
        if (joinsDetector && (highest + 1.0) * index.Count > Limits.LookupRows)
        {
            throw new UncleValException(
                $"'{Name}' has too many visits and detectors to join: '{Detector!.Name}' goes up to {highest}. "
                    + "Check that column."
            );
        }
        if (averagesDetectors)
            return new Keys(index, Gather.Identity(index.Count), 1, index.Count, highest, numbers);

        int width = joinsDetector ? (int)highest + 1 : 1;
        int[] rowOf = new int[index.Count * width];
        Array.Fill(rowOf, count);
        for (int row = 0; row < count; row++)
        {
            if (numbers[row] < 0)
                continue;
            ref int first = ref rowOf[(numbers[row] * width) + (joinsDetector ? (int)read[1][row] : 0)];
            repeated += first == count ? 0 : 1;
            first = Math.Min(first, row);
        }
        if (repeated > 0)
        {
            warn(
                $"{repeated} rows of the visit table '{Name}' repeat the visit and detector of an earlier row, which "
                    + "is used instead."
            );
        }

        return new Keys(index, rowOf, width, count, highest, []);
    }

    private float[] Average(string column)
    {
        float[] values = table.Floats(column)!;
        int[] numbers = keys.Value.VisitOfRow;
        var sums = new (double Total, int Count)[NoRow + 1];
        for (int row = 0; row < numbers.Length; row++)
        {
            if (numbers[row] >= 0 && float.IsFinite(values[row]))
                sums[numbers[row]] = (sums[numbers[row]].Total + values[row], sums[numbers[row]].Count + 1);
        }
        return Array.ConvertAll(sums, sum => (float)(sum.Total / sum.Count));
    }

    /// <summary>The row of visit number v and detector d is <c>RowOf[v · Width + d]</c>.</summary>
    private sealed record Keys(
        LongIndex Visits,
        int[] RowOf,
        int Width,
        int NoRow,
        long HighestDetector,
        int[] VisitOfRow
    );
}
