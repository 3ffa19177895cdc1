using UncleVal.Clusters;
using UncleVal.Layouts;
using UncleVal.Measurements;
using UncleVal.Tables;

namespace UncleVal.Loading;

/// <summary>
/// This process's share of a catalog, in parts that can be read independently. Whole parts are shared out by size.
/// Where one object's rows may lie in several files, every rank reads all parts and keeps the objects whose hash falls
/// to it.
/// </summary>
internal sealed class CatalogScan
{
    private readonly Catalog catalog;
    private readonly Lazy<Part[]> parts;
    private readonly int rank,
        ranks;
    private readonly bool sharesByObject;

    public CatalogScan(Catalog catalog)
    {
        if (!catalog.Roles.IsNested && catalog.Roles.Id is null)
        {
            throw new UncleValException(
                $"'{catalog.Name}' has no object id column, such as objectId, to group its measurements by. "
                    + $"Name it with {Conventions.UsualNames.Remedy(ColumnRole.Id)}. Its columns are: "
                    + $"{catalog.Roles.Scalars}."
            );
        }
        this.catalog = catalog;
        (rank, ranks) = catalog.Options.Cluster is { } cluster ? (cluster.Rank, cluster.Size) : (0, 1);
        sharesByObject = ranks > 1 && (!catalog.Roles.IsNested || catalog.Layout.Hats is { IsMargin: true });
        parts = new Lazy<Part[]>(() => ranks == 1 || sharesByObject ? AllParts() : OwnShare(AllParts()));
    }

    public Catalog Catalog => catalog;

    public int PartCount => parts.Value.Length;

    /// <summary>The index in <see cref="Catalog.Files"/> of a part's file.</summary>
    public int FileOf(int part) => parts.Value[part].File;

    /// <summary>
    /// A part's batches, bound for light curves, with the rows of other ranks no longer
    /// <see cref="BoundBatch.Selected"/>.
    /// </summary>
    public IEnumerable<BoundBatch> Read(int part, IReadOnlyList<string> columns)
    {
        (int index, int? only) = parts.Value[part];
        CatalogFile file = catalog.Files[index];
        ITable table = catalog.OpenTable(file);
        if (table.IsKnownEmpty())
            yield break;

        TableBinding binding = catalog.Bind(file, table, columns, forLightCurves: true);
        for (int segment = only ?? 0; segment < (only + 1 ?? table.SegmentCount); segment++)
        {
            // A catalog without ids numbers its rows by file, segment and row.
            long firstId = ((long)index << 44) + ((long)segment << 30);
            foreach (TableBatch rows in table.Read(segment, binding.Columns))
            {
                BoundBatch batch = binding.Bind(rows, firstId: firstId);
                firstId += rows.RowCount;
                if (sharesByObject)
                    KeepOwnObjects(batch);
                yield return batch;
            }
        }
    }

    private void KeepOwnObjects(BoundBatch batch)
    {
        ReadOnlySpan<long> keys = batch.Keys;
        Span<bool> selected = batch.Selected;
        for (int row = 0; row < keys.Length; row++)
            selected[row] &= (uint)LongIndex.Mix(keys[row]) % (uint)ranks == rank;
    }

    private Part[] AllParts() =>
        catalog.Files.Count > Catalog.FewFiles
            ? [.. catalog.Files.Select((_, file) => new Part(file, null))]
            :
            [
                .. catalog.Files.SelectMany(
                    (file, index) =>
                        Enumerable
                            .Range(0, catalog.OpenTable(file).SegmentCount)
                            .Select(segment => new Part(index, segment))
                ),
            ];

    private Part[] OwnShare(Part[] all)
    {
        double[] fileSizes =
        [
            .. catalog.Files.Select(file => catalog.Files.Count == 1 ? 1 : catalog.Layout.Storage.Length(file.Path)),
        ];
        double SizeOf(Part part) =>
            fileSizes[part.File]
            / (part.Segment is null ? 1 : catalog.OpenTable(catalog.Files[part.File]).SegmentCount);
        int[] owners = Shares.BySize(Array.ConvertAll(all, SizeOf), ranks);
        return [.. all.Where((_, i) => owners[i] == rank)];
    }

    /// <summary>One segment of a file, or all of them.</summary>
    private sealed record Part(int File, int? Segment);
}
