using System.Collections.Concurrent;
using UncleVal.Conventions;
using UncleVal.Layouts;
using UncleVal.LightCurves.Joins;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.LightCurves.Measurements;

/// <summary>
/// An opened catalog: its files, the meaning of its columns, and the tables joined to it. Opening reads the start of
/// one file and finds the mistakes that show there. It holds no open file, and any number of threads may use it.
/// </summary>
internal sealed class Catalog
{
    private readonly ConcurrentDictionary<object, bool> warned;
    private readonly Action<string> warn;
    private readonly Lazy<FocalPlane> focalPlane;
    private readonly Catalog first;
    private IReadOnlySet<string>? selectedBands;

    private Catalog(string name, CatalogTables tables, CatalogOptions options, Action<string>? warn)
    {
        Name = name;
        Tables = tables;
        Options = options;
        first = this;
        warned = [];
        this.warn = warn ?? (_ => { });

        Reading = CatalogReading.Of(tables, options);
        Reading.Warnings.ForEach(message => Warn(message));
        Roles = Reading.Channels[0];
        Bands = new BandCodes(Roles);
        if ((options.Objects ?? Layout.FindObjects()) is { } objects)
        {
            bool prefersPosition = options.MatchRadiusArcsec is not null;
            Objects = new ObjectTable(objects, Roles, options, Roles.Position is not null, prefersPosition);
        }
        if (options.KnownVariables is { } variables)
            KnownVariables = new ObjectTable(variables, Roles, options, HasPositions, prefersPosition: true);
        if (Roles.Visit is not null && (options.Visits ?? Layout.FindVisits()) is { } visits)
            Visits = new VisitTable(visits, Roles, message => Warn(message));
        focalPlane = options.DetectorCenters is { } centres ? new(FocalPlane.Open(centres)) : new(GuessCamera);
        Fields = new CatalogFields(this);
        Channels = [this, .. Reading.Channels.Skip(1).Select(roles => new Catalog(this, roles))];

        CatalogChecks.Run(this);
        if (options.Bands is { } bands)
            selectedBands = BandSelection.Resolve(this, bands);
    }

    /// <summary>Another channel of a catalog.</summary>
    private Catalog(Catalog first, ColumnRoles roles)
    {
        this.first = first;
        Name = first.Name;
        Tables = first.Tables;
        Options = first.Options;
        warned = first.warned;
        warn = first.warn;
        Reading = first.Reading;
        Roles = roles;
        Bands = first.Bands;
        Objects = first.Objects;
        KnownVariables = first.KnownVariables;
        Visits = roles.Visit is null ? null : first.Visits;
        focalPlane = first.focalPlane;
        Fields = new CatalogFields(this);
        Channels = [this];
    }

    /// <summary>What to call the catalog in a message.</summary>
    public string Name { get; }

    public CatalogTables Tables { get; }

    public CatalogLayout Layout => Tables.Layout;

    /// <inheritdoc cref="CatalogTables.Files"/>
    public IReadOnlyList<CatalogFile> Files => Tables.Files;

    /// <summary>The catalog's own copy of the options. It must not be changed.</summary>
    public CatalogOptions Options { get; }

    public CatalogReading Reading { get; }

    public ColumnRoles Roles { get; }

    /// <summary>
    /// This catalog, then one for each other set of columns that holds measurements in the same rows: the bands or
    /// stars that stand side by side, or an alert's histories and its own measurement.
    /// </summary>
    public IReadOnlyList<Catalog> Channels { get; }

    /// <summary>The name of the survey that was recognised or named, or null.</summary>
    public string? Survey => Roles.Survey.Name;

    /// <summary>
    /// Whether it is known where the detectors lie, which a column of their numbers alone does not tell.
    /// </summary>
    public bool HasCamera => HasDetectors && (Roles.Survey.HasRubinCamera || Options.DetectorCenters is not null);

    /// <summary>
    /// "LSSTComCam", "LSSTCam" or the file name of a table of detectors; null without <see cref="HasCamera"/>.
    /// </summary>
    public string? Camera => HasCamera ? FocalPlane.Name : null;

    /// <summary>The image whose flux is read.</summary>
    public ImageKind Image => Roles.Image;

    /// <summary>The units of the first file.</summary>
    public PhotometryUnits Units =>
        UnitsOf(Tables.Sample, Tables.Sample.IndexOf(Roles.Flux), Tables.Sample.IndexOf(Roles.Error));

    /// <summary>What was decided on the user's behalf, in sentences.</summary>
    public IEnumerable<string> Notes
    {
        get
        {
            foreach (string note in Reading.Notes)
                yield return note;
            if (Units.IsAssumed)
            {
                yield return $"Nothing states the unit of '{Roles.Flux.FullName}', so nJy is assumed. If that is "
                    + "wrong, give CatalogOptions.FluxUnit or CatalogOptions.ZeroPoint.";
            }
            if (Image == ImageKind.Difference && Roles.ScienceFlux is null)
                yield return $"'{Roles.Flux.FullName}' is read as difference flux, with no direct flux beside it.";
            if (TemplateChanges.Length > 0)
                yield return "A step in a light curve's baseline at a change of the survey's templates is removed.";
            if (Fields.Has(CatalogFields.Part))
                yield return "Each quarter, campaign or sector of a light curve is scaled to the median of the whole.";
        }
    }

    /// <summary>About when the survey's templates changed, if that touches this image.</summary>
    public double[] TemplateChanges =>
        Image == ImageKind.Difference && Roles is { Time: not null, IsNested: false }
            ? Roles.Survey.TemplateChanges
            : [];

    public CatalogFields Fields { get; }

    public BandCodes Bands { get; }

    /// <summary>The bands to keep, or null for all.</summary>
    public IReadOnlySet<string>? SelectedBands => first.selectedBands;

    /// <summary>The band of every measurement, if the catalog has no band column.</summary>
    public string SoleBand
    {
        get
        {
            string? chosen = Options.Bands is [string only] ? only : null;
            return Roles.Survey.OwnBand ?? chosen ?? Roles.Survey.SoleBand ?? CatalogReading.UnnamedBand;
        }
    }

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
        return new Catalog(path, new CatalogTables(CatalogLayout.Open(path), null, copy, warn), copy, warn);
    }

    /// <summary>Takes a table that is in no file as a catalog.</summary>
    public static Catalog Open(ITable table, CatalogOptions? options = null, Action<string>? warn = null)
    {
        CatalogOptions copy = (options ?? new CatalogOptions()).Copy();
        CatalogLayout layout = CatalogLayout.OfFile(LocalStorage.Instance, table.Name);
        return new Catalog(table.Name, new CatalogTables(layout, table, copy, warn), copy, warn);
    }

    /// <inheritdoc cref="CatalogTables.Open"/>
    public ITable OpenTable(CatalogFile file) => Tables.Open(file);

    /// <summary>
    /// Whether a table has other channels and not this one, as a first alert has no history. One that has none at all
    /// is refused when it is bound.
    /// </summary>
    public bool IsAbsentFrom(ITable table) =>
        table.IndexOf(Roles.Flux) < 0 && Reading.Channels.Any(other => table.IndexOf(other.Flux) >= 0);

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

    /// <summary>A file's batches, with the named columns of the view at hand.</summary>
    public IEnumerable<BoundBatch> Batches(CatalogFile file, IEnumerable<string> columns)
    {
        ITable table = OpenTable(file);
        if (table.IsKnownEmpty() || IsAbsentFrom(table))
            return [];
        TableBinding binding = Bind(file, table, columns);
        return Enumerable.Range(0, table.SegmentCount).SelectMany(segment => binding.Read(segment));
    }

    /// <summary>Binds, for light curves, each channel that a file has. One without rows has none.</summary>
    public IEnumerable<TableBinding> BindChannels(CatalogFile file, IEnumerable<string> columns)
    {
        ITable table = OpenTable(file);
        return Channels
            .Where(channel => !table.IsKnownEmpty() && !channel.IsAbsentFrom(table))
            .Select(channel => channel.Bind(file, table, columns, forLightCurves: true));
    }

    /// <summary>The catalog's first rows, or null when it has none.</summary>
    public BoundBatch? FirstBatch(string column) => Batches(Tables.SampleFile, [column]).FirstOrDefault();

    /// <summary>The units of a file's flux column and, unless its index is −1, error column.</summary>
    public PhotometryUnits UnitsOf(ITable table, int flux, int error) =>
        UnitsOf(table.Name, table.Columns[flux], error < 0 ? null : table.Columns[error]);

    /// <summary>Whether a copy of a file that declares no units, as CSV cannot, would be read in other ones.</summary>
    public bool NeedsDeclaredUnits(ITable table, int flux, int error)
    {
        PhotometryUnits declared = UnitsOf(table, flux, error);
        TableColumn bareFlux = table.Columns[flux] with { Unit = null };
        TableColumn bareError = table.Columns[error] with { Unit = null };
        PhotometryUnits bare = UnitsOf(table.Name, bareFlux, bareError);
        return !declared.ScalesLike(bare);
    }

    /// <summary>Warns, unless there has been a warning on the same subject, which by default is the message.</summary>
    public void Warn(string message, object? subject = null)
    {
        if (warned.TryAdd(subject ?? message, true))
            warn(message.TrimEnd());
    }

    private PhotometryUnits UnitsOf(string table, TableColumn flux, TableColumn? error) =>
        PhotometryUnits.Of(table, flux, error, Roles, Options, message => Warn(message));

    /// <summary>Only LSSTCam has detectors beyond ComCam's nine.</summary>
    private FocalPlane GuessCamera()
    {
        long highest = Visits?.HighestDetector ?? -1;
        if (highest < 0 && FirstBatch(LightCurveColumns.Detector) is { } batch)
        {
            foreach (long detector in batch.Detectors)
                highest = Math.Max(highest, detector);
        }
        return highest >= FocalPlane.ComCamDetectors ? FocalPlane.LsstCam() : FocalPlane.ComCam();
    }
}
