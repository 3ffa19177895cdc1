using System.Text.RegularExpressions;
using UncleVal.Tables;

namespace UncleVal.Sources.Fetching;

/// <summary>
/// A query that is fetched in pieces, by ranges of its keys, for as long as the service cuts its result short or finds
/// it too large to send.
/// </summary>
/// <param name="Table">What the user is told is being fetched.</param>
/// <param name="Columns">What follows SELECT.</param>
/// <param name="Source">What follows FROM, ending in a condition to which others can be joined by AND.</param>
/// <param name="Keys">
/// Integer columns, as the query names them, that are never null and together tell the rows apart.
/// </param>
internal sealed partial record SplitQuery(string Table, string Columns, string Source, string[] Keys)
{
    /// <summary>How many pieces replace one that is too large. Few rounds matter more than few queries.</summary>
    private const int PiecesPerSplit = 4;

    public string Adql => $"SELECT {Columns} FROM {Source}";

    /// <summary>The values that the first key is known to take, which tell where to split without a result.</summary>
    public IReadOnlyCollection<long> KnownValues { get; init; } = [];

    /// <summary>Whole pieces that hold each row once. Each is deleted when the next is asked for.</summary>
    /// <param name="client">The service.</param>
    /// <param name="output">The path beside which results are downloaded.</param>
    public IEnumerable<Piece> Fetch(TapClient client, string output)
    {
        var pending = new Stack<KeyRange[]>();
        pending.Push([.. Keys.Select(_ => KeyRange.All)]);
        while (pending.TryPop(out KeyRange[]? ranges))
        {
            using TapResult? result = QueryUnlessTooLarge(client, Columns, ranges, output);
            HashSet<long>[]? seen = result is null ? null : ReadKeys(result, ranges, client.Cancellation);
            if (result is { IsCutShort: false })
            {
                yield return new Piece(result, seen!);
                continue;
            }

            int key = Array.FindIndex(ranges, range => range.Lowest < range.Highest);
            if (key < 0 || result?.Rows < 2)
                throw CannotSplit(result);
            IEnumerable<long> values = seen?[key] ?? ValuesWithoutResult(client, ranges, key, output);
            foreach (KeyRange part in ranges[key].Split([.. values.Order()]).Reverse())
                pending.Push([.. ranges[..key], part, .. ranges[(key + 1)..]]);
        }
    }

    /// <summary>
    /// TAP has no code for this. Rubin's service says "Query results are too large to return", and then how many bytes
    /// its database allows.
    /// </summary>
    [GeneratedRegex(@"too large|(size|byte) limit|limit of [\d,]+ bytes", RegexOptions.IgnoreCase)]
    private static partial Regex TooLarge();

    private TapResult? QueryUnlessTooLarge(TapClient client, string columns, KeyRange[] ranges, string output)
    {
        string conditions = string.Concat(ranges.Zip(Keys, (range, key) => range.Condition(key)));
        try
        {
            return client.Query($"SELECT {columns} FROM {Source}{conditions}", $"Fetching {Table}", output);
        }
        catch (UncleValException e) when (TooLarge().IsMatch(e.Message))
        {
            return null;
        }
    }

    /// <summary>
    /// A key's values in a piece that was too large: those known, or else a query for the keys alone.
    /// </summary>
    private HashSet<long> ValuesWithoutResult(TapClient client, KeyRange[] ranges, int key, string output)
    {
        HashSet<long> known = key == 0 ? [.. KnownValues.Where(ranges[key].Contains)] : [];
        if (known.Count > 0)
            return known;
        using TapResult? result = QueryUnlessTooLarge(client, string.Join(", ", Keys), ranges, output);
        HashSet<long> found = result is null ? [] : ReadKeys(result, ranges, client.Cancellation)[key];
        return found.Count > 0 ? found : throw CannotSplit(null);
    }

    /// <summary>The values of each key in a result.</summary>
    private HashSet<long>[] ReadKeys(TapResult result, KeyRange[] ranges, CancellationToken cancellation)
    {
        HashSet<long>[] seen = [.. Keys.Select(_ => new HashSet<long>())];
        int[] columns = [.. Keys.Select(key => IndexOfKey(result, key.Split('.')[^1]))];
        foreach (TableBatch batch in result.Read(columns, cancellation))
        {
            for (int key = 0; key < Keys.Length; key++)
            {
                foreach (long value in ((ColumnData<long>)batch.Columns[key]).Span)
                    seen[key].Add(value);
            }
        }

        // Splitting ends, and repeats no row, only if the service applies the ranges.
        if (seen.Zip(ranges, (values, range) => values.All(range.Contains)).Contains(false))
        {
            throw new UncleValException(
                $"The service cut {Table} short, and ignores the ranges that would split it. Ask for a smaller cone."
            );
        }
        return seen;
    }

    private int IndexOfKey(TapResult result, string name)
    {
        int index = result.IndexOf(name);
        return index >= 0 && result.Table.Columns[index] is { Kind: ValueKind.Integer, IsList: false }
            ? index
            : throw new UncleValException(
                $"The service's {Table} has no integer column '{name}', as Rubin's has. "
                    + "Fetch it with a query of your own."
            );
    }

    private UncleValException CannotSplit(TapResult? cutShort) =>
        new(
            cutShort is null
                ? $"The service finds the result for {Table} too large to send, and the query cannot be split further. "
                    + "Ask for a smaller cone."
                : FormattableString.Invariant($"The service cuts {Table} short at {cutShort.Rows:N0} rows (overflow), ")
                    + "and the query cannot be split further. Raise TapOptions.MaxRows."
        );

    /// <summary>A result that is whole, and the values of each key in it.</summary>
    public sealed record Piece(TapResult Result, HashSet<long>[] KeyValues);

    /// <summary>Both ends belong to the range.</summary>
    private readonly record struct KeyRange(long Lowest, long Highest)
    {
        public static KeyRange All => new(long.MinValue, long.MaxValue);

        public bool Contains(long value) => value >= Lowest && value <= Highest;

        public string Condition(string key) =>
            (Lowest == long.MinValue ? "" : FormattableString.Invariant($" AND {key} >= {Lowest}"))
            + (Highest == long.MaxValue ? "" : FormattableString.Invariant($" AND {key} <= {Highest}"));

        /// <summary>Cuts at quantiles of some sorted values. A single value gets a range to itself.</summary>
        public IEnumerable<KeyRange> Split(long[] values)
        {
            IEnumerable<long> ends = values is [long only]
                ? [only == Lowest ? only : only - 1, only]
                : Enumerable
                    .Range(1, PiecesPerSplit - 1)
                    .Select(i => values[(values.Length - 1L) * i / PiecesPerSplit]);
            long start = Lowest;
            foreach (long end in ends.Append(Highest).Distinct())
            {
                yield return new KeyRange(start, end);
                start = unchecked(end + 1);
            }
        }
    }
}
