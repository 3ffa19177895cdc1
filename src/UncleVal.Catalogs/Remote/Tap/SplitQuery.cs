using System.Globalization;
using UncleVal.ParquetWriting;
using UncleVal.Tables;

namespace UncleVal.Remote.Tap;

/// <summary>
/// A query that is fetched in pieces, by ranges of its keys, for as long as the service cuts its result short.
/// </summary>
/// <param name="Table">What the user is told is being fetched.</param>
/// <param name="Adql">The query, ending in a condition to which others can be joined by AND.</param>
/// <param name="Keys">
/// Integer columns, as the query names them, that are never null and together tell the rows apart.
/// </param>
internal sealed record SplitQuery(string Table, string Adql, string[] Keys)
{
    private const int Pieces = 4,
        MostSampled = 1 << 20;

    /// <summary>Writes all rows, each once, and returns their number and the range of the last key.</summary>
    public (long Rows, long Lowest, long Highest) WriteTo(string path, TapClient client)
    {
        (long rows, long lowest, long highest) = (0, long.MaxValue, long.MinValue);
        ParquetTableWriter? writer = null;
        TableColumn[]? columns = null;
        try
        {
            var pending = new Stack<KeyRange[]>([
                [.. Keys.Select(_ => new KeyRange(long.MinValue, long.MaxValue))],
            ]);
            while (pending.TryPop(out KeyRange[]? piece))
            {
                string ranges = string.Concat(piece.Zip(Keys, (range, key) => range.Condition(key)));
                using TapResult result = client.Query(Adql + ranges, $"Fetching {Table}", path);
                SortedSet<long>[] seen = SampleKeys(result, piece, client.Cancellation);
                if (result.IsCutShort)
                {
                    foreach (KeyRange[] part in Split(piece, seen, result.Rows).Reverse())
                        pending.Push(part);
                    continue;
                }

                TableColumn[] found =
                [
                    .. result.Table.Columns.Select(column => column with { Name = Dp1Queries.Spelling(column.Name) }),
                ];
                if (!found.SequenceEqual(columns ??= found))
                {
                    throw new UncleValException(
                        $"The service changed the columns of {Table} between two queries. Try again."
                    );
                }

                writer ??= new ParquetTableWriter(path, columns);
                foreach (TableBatch batch in result.Read(null, client.Cancellation))
                    writer.Write(batch);
                if (result.Rows > 0)
                {
                    (rows, lowest, highest) = (
                        rows + result.Rows,
                        Math.Min(lowest, seen[^1].Min),
                        Math.Max(highest, seen[^1].Max)
                    );
                }
            }
            writer!.Commit();
            return (rows, lowest, highest);
        }
        finally
        {
            writer?.Dispose();
        }
    }

    /// <summary>
    /// Reads the result for the values of each key: the extremes, and as many others as are worth keeping.
    /// </summary>
    private SortedSet<long>[] SampleKeys(TapResult result, KeyRange[] piece, CancellationToken cancellation)
    {
        SortedSet<long>[] seen = [.. Keys.Select(_ => new SortedSet<long>())];
        foreach (
            TableBatch batch in result.Read(
                [.. Keys.Select(key => IndexOf(result.Table, key.Split('.')[^1]))],
                cancellation
            )
        )
        {
            foreach ((ColumnData data, SortedSet<long> values, KeyRange range) in batch.Columns.Zip(seen, piece))
            {
                foreach (long value in ((ColumnData<long>)data).Span)
                {
                    // Splitting ends, and repeats no row, only if the service applies the ranges.
                    if (value < range.Lowest || value > range.Highest)
                    {
                        throw new UncleValException(
                            $"The service cut {Table} short, and ignores the ranges that would split it. "
                                + "Ask for a smaller cone."
                        );
                    }
                    if (values.Count < MostSampled || value < values.Min || value > values.Max)
                        values.Add(value);
                }
            }
        }
        return seen;
    }

    private int IndexOf(ITable result, string key) =>
        result
            .Columns.ToList()
            .FindIndex(column =>
                column is { Kind: ValueKind.Integer, IsList: false }
                && column.Name.Equals(key, StringComparison.OrdinalIgnoreCase)
            )
            is >= 0
                and int index
            ? index
            : throw new UncleValException(
                $"The service's {Table} has no integer column '{key}', as DP1's has. Fetch it with a query of your own."
            );

    /// <summary>Cuts the range of the first key that still can be cut, at quantiles of the values seen.</summary>
    private IEnumerable<KeyRange[]> Split(KeyRange[] piece, SortedSet<long>[] seen, long rows)
    {
        int key = Array.FindIndex(piece, range => range.Lowest < range.Highest);
        if (key < 0 || rows < 2)
        {
            throw new UncleValException(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"The service cuts {Table} short at {rows:N0} rows (overflow), and the query cannot be split "
                        + $"further. Raise the row limit."
                )
            );
        }
        long[] values = [.. seen[key]];
        IEnumerable<long> ends = values is [long only]
            ? [only == long.MinValue ? only : only - 1, only]
            : Enumerable.Range(1, Pieces - 1).Select(i => values[(values.Length - 1) * i / Pieces]);
        long start = piece[key].Lowest;
        foreach (long end in ends.Append(piece[key].Highest).Distinct().Where(end => end >= piece[key].Lowest))
        {
            yield return [.. piece[..key], new KeyRange(start, end), .. piece[(key + 1)..]];
            start = unchecked(end + 1);
        }
    }

    private readonly record struct KeyRange(long Lowest, long Highest)
    {
        public string Condition(string key) =>
            (Lowest == long.MinValue ? "" : FormattableString.Invariant($" AND {key} >= {Lowest}"))
            + (Highest == long.MaxValue ? "" : FormattableString.Invariant($" AND {key} <= {Highest}"));
    }
}
