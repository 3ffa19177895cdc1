using System.Collections.Concurrent;
using UncleVal.Conventions;
using UncleVal.Formats;
using UncleVal.Formats.Records;
using UncleVal.Formats.Text;
using UncleVal.Layouts;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.LightCurves.Measurements;

/// <summary>A catalog's files as tables. It holds no open file, and any number of threads may use it.</summary>
internal sealed class CatalogTables
{
    /// <summary>
    /// The tables of a catalog with up to this many files are opened once, and are read a segment at a time.
    /// </summary>
    public const int FewFiles = 16;

    /// <summary>So many alerts are searched for one that has every part.</summary>
    private const int MaxAlertsSearched = 1000;

    private readonly ConcurrentDictionary<CatalogFile, ITable> opened = new(ReferenceEqualityComparer.Instance);
    private readonly ConcurrentDictionary<string, OddRows?> oddRows = [];
    private readonly HatsRowCheck? rowCheck;
    private readonly Action<string>? warn;
    private int filesSeen;

    /// <param name="layout">Where the files are.</param>
    /// <param name="inMemory">The only table, if it is in no file.</param>
    /// <param name="options">How it is to be read.</param>
    /// <param name="warn">Told of rows that are missing or skipped.</param>
    public CatalogTables(CatalogLayout layout, ITable? inMemory, CatalogOptions options, Action<string>? warn)
    {
        Layout = layout;
        IsInMemory = inMemory is not null;
        Files = layout.Files(options.Region);
        if (layout.Hats is { } hats && warn is not null)
            rowCheck = new HatsRowCheck(hats, Files, warn);
        if (inMemory is not null)
            opened[Files[0]] = inMemory;
        SkipsOddRows = Files.Count + layout.Others.Count > 1 && !options.Strict;
        if (layout.Kind == LayoutKind.Folder)
            ChooseByContent(options);
        this.warn = warn;
        (SampleFile, Sample) = layout.SampleTable(Files, Open);

        // A record has no columns for a history that is empty.
        if (Sample is RecordTable)
        {
            SampleFile = Files.Take(MaxAlertsSearched).MaxBy(file => Open(file).Columns.Count)!;
            Sample = Open(SampleFile);
        }
        opened[SampleFile] = Sample;
    }

    public CatalogLayout Layout { get; }

    public bool IsInMemory { get; }

    /// <summary>One bad row should not refuse many files, unless the user is strict.</summary>
    public bool SkipsOddRows { get; }

    /// <summary>
    /// The files in order, less the HATS partitions outside the region. Every rank of a cluster sees the same.
    /// </summary>
    public IReadOnlyList<CatalogFile> Files { get; private set; }

    /// <summary>The files of a folder that hold no light curves.</summary>
    public List<CatalogFile> LeftOut { get; } = [];

    /// <summary>The file whose columns are taken to be those of the whole catalog.</summary>
    public CatalogFile SampleFile { get; }

    public ITable Sample { get; }

    /// <summary>
    /// A file's table. If it is known to be empty its columns may lack proper types, so check that before binding it.
    /// </summary>
    public ITable Open(CatalogFile file)
    {
        if (!opened.TryGetValue(file, out ITable? table))
        {
            table = TableFiles.Open(Layout.Storage, file.Path, SkipsOddRows);
            rowCheck?.Saw(file, table);
            table = Files.Count <= FewFiles ? opened.GetOrAdd(file, table) : table;
        }
        if (SkipsOddRows && warn is not null && oddRows.TryAdd(file.Path, (table as CsvTable)?.OddRows))
            WarnOfOddRows(warn);
        return table;
    }

    /// <summary>Prepares the search for a file's photometry.</summary>
    public PhotometrySearch Search(CatalogFile file, CatalogOptions options) =>
        new(Open(file), Path.GetFileName(TableNames.WithoutExtension(file.RelativePath)), options);

    /// <summary>Warns once, when every file has been opened and the count is known.</summary>
    private void WarnOfOddRows(Action<string> tell)
    {
        if (Interlocked.Increment(ref filesSeen) != Files.Count)
            return;
        string[] paths =
        [
            .. Files.Select(file => file.Path).Where(path => oddRows.GetValueOrDefault(path) is not null),
        ];
        if (paths is [string first, ..])
        {
            tell(
                $"Rows that cannot be read are skipped: {paths.Sum(path => oddRows[path]!.Count)} in {paths.Length} of "
                    + $"{Files.Count} files. In '{first}', {oddRows[first]!.First}"
            );
        }
    }

    /// <summary>
    /// Keeps the files that hold photometry, whatever they are called. Files whose names have the same shape are of one
    /// kind, so only the first few of each kind are opened. A table that has most of the others' columns is kept even
    /// without photometry, so that what is wrong with it is reported.
    /// </summary>
    private void ChooseByContent(CatalogOptions options)
    {
        List<CatalogFile> all = [.. Files.Concat(Layout.Others).OrderBy(file => file.Path, StringComparer.Ordinal)];
        var kinds = all.Where(file => !TableNames.IsNoteOrBackup(file.Path))
            .GroupBy(file => TableNames.Shape(file.Path))
            .ToList();
        CatalogFile?[] proofs =
            kinds.Count == 1
                ? [kinds[0].First()]
                : [.. kinds.Select(kind => kind.Take(FewFiles).FirstOrDefault(file => HoldsPhotometry(file, options)))];
        if (proofs.FirstOrDefault(proof => proof is not null) is not { } good)
            return;
        HashSet<CatalogFile> kept =
        [
            .. kinds.Where((kind, i) => proofs[i] is not null || IsLike(kind.First(), good)).SelectMany(kind => kind),
        ];
        LeftOut.AddRange(all.Where(file => !kept.Contains(file)));
        Files = all.FindAll(kept.Contains);
    }

    private bool HoldsPhotometry(CatalogFile file, CatalogOptions options)
    {
        try
        {
            return Search(file, options).Run().Count > 0;
        }
        catch (UncleValException)
        {
            return false;
        }
    }

    /// <summary>A damaged table is like any other, but a note need not be a table at all.</summary>
    private bool IsLike(CatalogFile file, CatalogFile good)
    {
        try
        {
            ITable table = Open(file);
            IReadOnlyList<TableColumn> usual = Open(good).Columns;
            return (table.IsKnownEmpty() && !TableNames.MayBeNote(file.Path))
                || usual.Count(column => table.IndexOf(column) >= 0) * 2 > usual.Count;
        }
        catch (UncleValException)
        {
            return !TableNames.MayBeNote(file.Path);
        }
    }
}
