using System.Collections.Concurrent;
using UncleVal.Conventions;
using UncleVal.Formats;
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

    private readonly ConcurrentDictionary<CatalogFile, ITable> opened = new(ReferenceEqualityComparer.Instance);
    private readonly HatsRowCheck? rowCheck;

    /// <param name="layout">Where the files are.</param>
    /// <param name="inMemory">The only table, if it is in no file.</param>
    /// <param name="options">How it is to be read.</param>
    /// <param name="warn">Told if a HATS catalog has not as many rows as it says.</param>
    public CatalogTables(CatalogLayout layout, ITable? inMemory, CatalogOptions options, Action<string>? warn)
    {
        Layout = layout;
        IsInMemory = inMemory is not null;
        Files = layout.Files(options.Region);
        if (layout.Hats is { } hats && warn is not null)
            rowCheck = new HatsRowCheck(hats, Files, warn);
        if (inMemory is not null)
            opened[Files[0]] = inMemory;
        if (layout.Kind == LayoutKind.Folder)
            LeaveOutNotes(options);
        (SampleFile, Sample) = layout.SampleTable(Files, Open);
        opened[SampleFile] = Sample;
    }

    public CatalogLayout Layout { get; }

    public bool IsInMemory { get; }

    /// <summary>
    /// The files in order, less the HATS partitions outside the region. Every rank of a cluster sees the same.
    /// </summary>
    public IReadOnlyList<CatalogFile> Files { get; private set; }

    /// <summary>The files of a folder that are named like tables, and hold no light curves.</summary>
    public List<CatalogFile> LeftOut { get; } = [];

    /// <summary>The file whose columns are taken to be those of the whole catalog.</summary>
    public CatalogFile SampleFile { get; }

    public ITable Sample { get; }

    /// <summary>
    /// A file's table. If it is known to be empty its columns may lack proper types, so check that before binding it.
    /// </summary>
    public ITable Open(CatalogFile file)
    {
        if (opened.TryGetValue(file, out ITable? table))
            return table;
        table = TableFiles.Open(Layout.Storage, file.Path);
        rowCheck?.Saw(file, table);
        return Files.Count <= FewFiles ? opened.GetOrAdd(file, table) : table;
    }

    /// <summary>Prepares the search for a file's photometry.</summary>
    public PhotometrySearch Search(CatalogFile file, CatalogOptions options) =>
        new(Open(file), Path.GetFileName(PathNames.WithoutExtension(file.RelativePath)), options);

    /// <summary>
    /// A .txt file beside tables may be a note, and a table beside .txt files may be their index. In such a folder,
    /// the few files of either kind must show that they hold photometry.
    /// </summary>
    private void LeaveOutNotes(CatalogOptions options)
    {
        List<CatalogFile> texts = [.. Files.Where(file => TableNames.MayBeNote(file.Path))];
        List<CatalogFile> tables = [.. Files.Except(texts)];
        if (texts.Count == 0 || tables.Count == 0)
            return;

        IEnumerable<CatalogFile> WithoutPhotometry(List<CatalogFile> files)
        {
            if (files.Count <= FewFiles)
                return files.Where(file => !HoldsPhotometry(file, options));
            return files.Take(FewFiles).Any(file => HoldsPhotometry(file, options)) ? [] : files;
        }

        LeftOut.AddRange(WithoutPhotometry(texts));
        if (LeftOut.Count < texts.Count)
            LeftOut.AddRange(WithoutPhotometry(tables));
        Files = [.. Files.Except(LeftOut)];
    }

    private bool HoldsPhotometry(CatalogFile file, CatalogOptions options)
    {
        // A damaged table is an error, but a note need not be a table at all.
        if (!TableNames.MayBeNote(file.Path) && Open(file).IsKnownEmpty())
            return true;
        try
        {
            Search(file, options).Run();
            return true;
        }
        catch (UncleValException)
        {
            return false;
        }
    }
}
