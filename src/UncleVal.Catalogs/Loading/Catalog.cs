using System.Collections.Concurrent;
using System.Globalization;
using UncleVal.Conventions;
using UncleVal.Formats;
using UncleVal.Joins;
using UncleVal.Layouts;
using UncleVal.Measurements;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Loading;

/// <summary>
/// An opened catalog: its files, the meaning of its columns, and the tables joined to it. Opening reads one file's
/// header and finds the mistakes that show there. It holds no open file, and any number of threads may use it.
/// </summary>
internal sealed class Catalog
{
    private const string UnnamedBand = "unknown";

    /// <summary>
    /// The tables of a catalog with up to this many files are opened once, and are read a segment at a time.
    /// </summary>
    public const int FewFiles = 16;

    private readonly ConcurrentDictionary<CatalogFile, ITable> tables = new(ReferenceEqualityComparer.Instance);
    private readonly ConcurrentDictionary<object, bool> warned = [];
    private readonly Action<string> warn;
    private readonly Lazy<FocalPlane> focalPlane;
    private readonly (CatalogFile File, ITable Table) sample;

    private Catalog(string name, CatalogLayout layout, ITable? inMemory, CatalogOptions options, Action<string>? warn)
    {
        (Name, Layout, Options, this.warn) = (name, layout, options, warn ?? (_ => { }));
        Files = layout.Files(options.Region);
        if (inMemory is not null)
            tables[Files[0]] = inMemory;
        sample = layout.SampleTable(Files, OpenTable);
        tables[sample.File] = sample.Table;

        Roles = new ColumnRoles(
            sample.Table.Name,
            [.. sample.Table.Columns, .. FolderColumns()],
            options,
            layout.Properties
        );
        Bands = new BandCodes(Roles.Band);
        SelectedBands = options.Bands?.SelectMany(Bands.NamesSelectedBy).ToHashSet(StringComparer.Ordinal);
        SoleBand = options.Bands is [string only] ? only : UnnamedBand;
        if ((options.Objects ?? layout.FindObjects()) is { } objects)
        {
            Objects = new ObjectTable(
                objects,
                Roles,
                options,
                Roles.Position is not null,
                prefersPosition: options.MatchRadiusArcsec is not null
            );
        }
        if (options.KnownVariables is { } variables)
            KnownVariables = new ObjectTable(variables, Roles, options, HasPositions, prefersPosition: true);
        if (Roles.Visit is not null && (options.Visits ?? layout.FindVisits()) is { } visits)
            Visits = new VisitTable(visits, Roles, message => Warn(message));
        focalPlane = options.DetectorCenters is { } centres ? new(FocalPlane.Open(centres)) : new(GuessCamera);
        Fields = new CatalogFields(this);
        Check();
    }

    /// <summary>What to call the catalog in a message.</summary>
    public string Name { get; }

    public CatalogLayout Layout { get; }

    /// <summary>The catalog's own copy of the options. It must not be changed.</summary>
    public CatalogOptions Options { get; }

    /// <summary>
    /// The files in order, less the HATS partitions outside the region. Every rank of a cluster sees the same.
    /// </summary>
    public IReadOnlyList<CatalogFile> Files { get; }

    public ColumnRoles Roles { get; }

    public CatalogFields Fields { get; }

    public BandCodes Bands { get; }

    /// <summary>The bands to keep, or null for all.</summary>
    public IReadOnlySet<string>? SelectedBands { get; }

    /// <summary>The band of every measurement, if the catalog has no band column.</summary>
    public string SoleBand { get; }

    public VisitTable? Visits { get; }

    public ObjectTable? Objects { get; }

    public ObjectTable? KnownVariables { get; }

    public FocalPlane FocalPlane => focalPlane.Value;

    public bool HasPositions => Roles.Position is not null || Objects is { JoinsById: true, Position: not null };

    public bool HasDetectors => Roles.Detector is not null || Visits is { GivesDetector: true };

    /// <summary>Opens a path or address. <paramref name="warn"/> gets each warning once, on any thread.</summary>
    public static Catalog Open(string path, CatalogOptions? options = null, Action<string>? warn = null)
    {
        CatalogOptions copy = (options ?? new CatalogOptions()).Copy();
        return new Catalog(path, CatalogLayout.Open(path), null, copy, warn);
    }

    /// <summary>Takes a table that is in no file as a catalog.</summary>
    public static Catalog Open(ITable table, CatalogOptions? options = null, Action<string>? warn = null) =>
        new(
            table.Name,
            CatalogLayout.OfFile(LocalStorage.Instance, table.Name),
            table,
            (options ?? new CatalogOptions()).Copy(),
            warn
        );

    /// <summary>
    /// A file's table, with exactly the columns that it stores. One that <c>IsKnownEmpty</c> need not be fit to bind.
    /// </summary>
    public ITable OpenTable(CatalogFile file)
    {
        if (tables.TryGetValue(file, out ITable? table))
            return table;
        table = TableFiles.Open(Layout.Storage, file.Path);
        return Files.Count <= FewFiles ? tables.GetOrAdd(file, table) : table;
    }

    /// <summary>Prepares to read a file, on one thread.</summary>
    /// <param name="file">The file.</param>
    /// <param name="table">Its table.</param>
    /// <param name="columns">
    /// The columns of the light-curve view that will be asked for. The flux, its error and the band always may be.
    /// </param>
    /// <param name="forLightCurves">
    /// Whether to read ids, flags and times too, as the usable mask and light curves need.
    /// </param>
    public TableBinding Bind(
        CatalogFile file,
        ITable table,
        IEnumerable<string> columns,
        bool forLightCurves = false
    ) => new(this, file, table, columns, forLightCurves);

    /// <summary>The units of a file's flux column and, unless its index is −1, error column.</summary>
    public PhotometryUnits UnitsOf(ITable table, int flux, int error) =>
        PhotometryUnits.Of(
            table.Name,
            table.Columns[flux],
            error < 0 ? null : table.Columns[error],
            Roles.IsMagnitude,
            message => Warn(message)
        );

    /// <summary>Warns, unless there has been a warning on the same subject, which by default is the message.</summary>
    public void Warn(string message, object? subject = null)
    {
        if (warned.TryAdd(subject ?? message, true))
            warn(message);
    }

    private IEnumerable<TableColumn> FolderColumns() =>
        sample
            .File.FolderValues()
            .Select(folder => new TableColumn(
                folder.Name,
                long.TryParse(folder.Value, CultureInfo.InvariantCulture, out _) ? ValueKind.Integer : ValueKind.Text
            ))
            .Where(column => sample.Table.IndexOf(column) < 0);

    private void Check()
    {
        if (Roles.Band is null && Options.Bands is not [_])
        {
            string remedy =
                $"Name it with {UsualNames.Remedy(ColumnRole.Band)}, or say which single band it holds with --bands.";
            if (Roles.IsRubin || Options.Bands is not null)
                throw new UncleValException($"'{Name}' has no column 'band'. {remedy}");
            Warn(
                $"'{Name}' has no band column, so all its measurements are taken to be in one band, '{UnnamedBand}'. "
                    + $"{remedy}"
            );
        }
        if (Options.Visits is not null && Roles.Visit is null)
        {
            throw new UncleValException(
                $"'{Name}' has no column 'visit' to join '{Options.Visits}' on. "
                    + $"Name it with {UsualNames.Remedy(ColumnRole.Visit)}."
            );
        }
        if (Options.Region is not null && !HasPositions)
        {
            throw new UncleValException(
                $"'{Name}' has no ra and dec to select a region by. "
                    + "Name them with --column ra=NAME and dec=NAME, or give --objects."
            );
        }
        if (
            Options.RequireObjectProperties
            && !(Fields.Has(LightCurveColumns.Magnitude) && Fields.Has(LightCurveColumns.Extendedness))
        )
        {
            throw new UncleValException(
                $"'{Name}' has no object magnitudes and extendedness, such as r_psfMag and r_extendedness. "
                    + "Give a table of them with --objects, or leave out --require-object-properties."
            );
        }
        if (Options.Flags is not null && Roles.MissingFlags.Count > 0)
            Warn($"'{Name}' has no column {string.Join(" or ", Roles.MissingFlags)}, so no such flag is applied.");

        // A spreadsheet rounds every long id, so the first rows tell.
        if (Roles.Id is { Kind: not ValueKind.Integer } && FirstBatch(LightCurveColumns.ObjectId) is { } first)
            _ = first.Keys;
    }

    /// <summary>Only LSSTCam has detectors beyond ComCam's nine.</summary>
    private FocalPlane GuessCamera()
    {
        long highest = Visits?.HighestDetector ?? -1;
        foreach (
            long detector in highest < 0 && FirstBatch(LightCurveColumns.Detector) is { } first ? first.Detectors : []
        )
        {
            highest = Math.Max(highest, detector);
        }

        return highest >= FocalPlane.ComCamDetectors ? FocalPlane.LsstCam() : FocalPlane.ComCam();
    }

    private BoundBatch? FirstBatch(string column)
    {
        if (sample.Table.IsKnownEmpty())
            return null;
        TableBinding binding = Bind(sample.File, sample.Table, [column]);
        return sample.Table.Read(0, binding.Columns).FirstOrDefault() is { } rows ? binding.Bind(rows) : null;
    }
}
