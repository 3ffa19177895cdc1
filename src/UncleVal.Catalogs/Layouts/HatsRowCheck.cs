using System.Globalization;
using UncleVal.Formats.Parquet.Reading;
using UncleVal.Tables;

namespace UncleVal.Layouts;

/// <summary>
/// Compares the rows that a catalog's properties declare with those of its files, as they are opened anyway. A
/// difference usually means an incomplete download. Any number of threads may use it.
/// </summary>
/// <param name="catalog">The catalog.</param>
/// <param name="files">The files that are read. Unless they are those of every partition, nothing is checked.</param>
/// <param name="warn">Told of a difference.</param>
internal sealed class HatsRowCheck(HatsCatalog catalog, IReadOnlyList<CatalogFile> files, Action<string> warn)
{
    public const string Key = "hats_nrows";

    private readonly HashSet<string> unseen = [.. files.Select(file => file.Path)];
    private readonly Lock gate = new();
    private long rows;

    /// <summary>Counts a file that was opened, and makes the comparison if it was the last.</summary>
    public void Saw(CatalogFile file, ITable table)
    {
        lock (gate)
        {
            if (table is not ParquetTable parquet || !unseen.Remove(file.Path))
                return;
            rows += parquet.RowCount;
            if (unseen.Count == 0)
                Compare(rows);
        }
    }

    /// <summary>Makes the comparison, given the rows of all the files.</summary>
    public void Compare(long found)
    {
        bool isWhole = files.Select(file => file.Pixel).Distinct().Count() == catalog.Partitions.Count;
        string? text = catalog.Properties.GetValueOrDefault(Key);
        if (isWhole && long.TryParse(text, CultureInfo.InvariantCulture, out long declared) && declared != found)
        {
            warn(
                $"'{catalog.Root}' declares {declared} rows ({Key}), but its partitions hold {found}. "
                    + "If it is not meant to be a part of a catalog, copy or download it again."
            );
        }
    }
}
