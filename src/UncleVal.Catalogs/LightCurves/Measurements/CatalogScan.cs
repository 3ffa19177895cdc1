using UncleVal.Clusters;
using UncleVal.Conventions;
using UncleVal.Tables;

namespace UncleVal.LightCurves.Measurements;

/// <summary>
/// This process's share of a catalog, in parts that can be read independently. Whole parts are shared out by size.
/// Where one object's rows may lie in several files, every rank reads all parts and keeps the objects whose hash falls
/// to it.
/// </summary>
internal sealed class CatalogScan
{
    /// <summary>The rows of a nested table that are searched for an object that comes twice.</summary>
    private const int MaxRowsSearched = 1 << 20;

    private readonly Catalog catalog;
    private readonly Lazy<Part[]> parts;
    private readonly Lazy<bool> repeatsEpochs;
    private readonly int rank;
    private readonly int ranks;

    public CatalogScan(Catalog catalog)
    {
        if (!catalog.Roles.IsNested && catalog.Roles.Id is null)
        {
            throw new UncleValException(
                $"'{catalog.Name}' has no object id column, such as objectId, to group its measurements by. "
                    + $"Name it with {ColumnErrors.Remedy(ColumnRole.Id)}. Its columns are: {catalog.Roles.Scalars}."
            );
        }
        this.catalog = catalog;
        rank = catalog.Options.Cluster?.Rank ?? 0;
        ranks = catalog.Options.Cluster?.Size ?? 1;
        repeatsEpochs = new Lazy<bool>(FindRepeatedEpochs);
        parts = new Lazy<Part[]>(() => ranks == 1 || SharesByObject ? AllParts() : OwnShare(AllParts()));
    }

    public Catalog Catalog => catalog;

    public int PartCount => parts.Value.Length;

    /// <summary>Whether an object comes several times with overlapping histories, of which the union is kept.</summary>
    public bool RepeatsEpochs => repeatsEpochs.Value;

    /// <summary>
    /// Whether an object's measurements must first be brought together from several rows or channels.
    /// </summary>
    public bool NeedsGrouping => !catalog.Roles.IsNested || catalog.Channels.Count > 1 || RepeatsEpochs;

    private bool SharesByObject => ranks > 1 && (NeedsGrouping || catalog.Layout.Hats is { IsMargin: true });

    /// <summary>The index in <see cref="Catalog.Files"/> of a part's file.</summary>
    public int FileOf(int part) => parts.Value[part].File;

    /// <summary>How far a reading has come.</summary>
    public WorkProgress Progress(string stage, int partsDone) =>
        new(stage, partsDone, PartCount) { Unit = catalog.Files.Count > CatalogTables.FewFiles ? "files" : null };

    /// <summary>
    /// A part's batches, channel by channel and bound for light curves, with the rows of other ranks no longer
    /// <see cref="BoundBatch.Selected"/>.
    /// </summary>
    public IEnumerable<BoundBatch> Read(int part, IReadOnlyList<string> columns)
    {
        (int index, int? only) = parts.Value[part];
        foreach (TableBinding binding in catalog.BindChannels(catalog.Files[index], columns))
        {
            IEnumerable<int> segments = only is { } one ? [one] : Enumerable.Range(0, binding.Table.SegmentCount);
            foreach (BoundBatch batch in segments.SelectMany(segment => binding.Read(segment, index)))
            {
                if (SharesByObject)
                    KeepOwnObjects(batch);
                yield return batch;
            }
        }
    }

    /// <summary>
    /// Whether the same epoch may be stored in several rows. Alerts always repeat epochs, unless they were merged into
    /// a HATS catalog. For other nested tables the first rows are checked. Rows without times or visits cannot be
    /// merged.
    /// </summary>
    private bool FindRepeatedEpochs()
    {
        ColumnRoles roles = catalog.Roles;
        if (roles.Id is null || (roles.Time ?? roles.Visit) is null || catalog.Layout.Hats is { IsMargin: true })
            return false;
        if (roles.Survey.AreAlerts && (catalog.Layout.Hats is null || !roles.IsNested))
            return true;
        bool mayRepeat = roles.IsNested && (roles.Survey.AreAlerts || catalog.Layout.Hats is null);
        return mayRepeat && !roles.Id.IsList && FirstRowsRepeatAnObject();
    }

    private bool FirstRowsRepeatAnObject()
    {
        ColumnRoles roles = catalog.Roles;
        TableColumn[] key = roles.Band is { IsList: false } band ? [roles.Id!, band] : [roles.Id!];
        var seen = new LongIndex();
        foreach (ITable table in catalog.Files.Take(CatalogTables.FewFiles).Select(catalog.OpenTable))
        {
            // A band that only a folder names cannot be seen here, and would make every object look repeated.
            int[] indices = [.. key.Select(table.IndexOf)];
            if (table.IsKnownEmpty() || indices.Contains(-1))
                continue;
            foreach (TableBatch rows in Enumerable.Range(0, table.SegmentCount).SelectMany(i => table.Read(i, indices)))
            {
                long[] KeysOf(int i) =>
                    new TypedColumn(table.Name, key[i]) { Data = rows.Columns[i] }.Keys(allowText: true);
                long[] ids = KeysOf(0);
                long[] bands = KeysOf(key.Length - 1);
                for (int row = 0; row < rows.RowCount; row++)
                {
                    long objectAndBand = (long)LongIndex.Mix(ids[row]) + bands[row];
                    if (ids[row] != TypedColumn.NoKey && !seen.TryAdd(objectAndBand))
                        return true;
                }
                if (seen.Count > MaxRowsSearched)
                    return false;
            }
        }
        return false;
    }

    private void KeepOwnObjects(BoundBatch batch)
    {
        ReadOnlySpan<long> keys = batch.Keys;
        Span<bool> selected = batch.Selected;
        for (int row = 0; row < keys.Length; row++)
            selected[row] &= (uint)LongIndex.Mix(keys[row]) % (uint)ranks == rank;
    }

    private Part[] AllParts()
    {
        List<Part> all = [];
        for (int file = 0; file < catalog.Files.Count; file++)
        {
            if (catalog.Files.Count > CatalogTables.FewFiles)
            {
                all.Add(new Part(file, null));
                continue;
            }
            for (int segment = 0; segment < catalog.OpenTable(catalog.Files[file]).SegmentCount; segment++)
                all.Add(new Part(file, segment));
        }
        return [.. all];
    }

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
