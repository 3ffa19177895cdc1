using UncleVal.Conventions.Surveys;
using UncleVal.Tables;

namespace UncleVal.Conventions;

/// <summary>
/// Which of a catalog's columns plays which role, as found in its first file. The other files are bound by name.
/// </summary>
internal sealed class ColumnRoles
{
    private readonly string table;
    private readonly CatalogOptions options;
    private readonly PhotometryColumns photometry;

    /// <summary>Finds the roles beside the photometry.</summary>
    /// <param name="table">The first file's name.</param>
    /// <param name="scalars">Its columns with a value for each row, and those that its folders give it.</param>
    /// <param name="photometry">Its photometry, with an error.</param>
    /// <param name="options">The columns that the user named.</param>
    /// <param name="properties">The HATS properties, if any.</param>
    public ColumnRoles(
        string table,
        IReadOnlyList<TableColumn> scalars,
        PhotometryColumns photometry,
        CatalogOptions options,
        IReadOnlyDictionary<string, string> properties
    )
    {
        this.table = table;
        this.options = options;
        this.photometry = photometry;
        Scalars = IsNested ? WithIds(scalars) : new ColumnFinder(scalars, photometry.Columns.Affix);
        Measurements = IsNested ? photometry.Columns : Scalars;

        if (Survey.OwnStar is null)
            Id = Named(ColumnRole.Id, Scalars, Measurements) ?? UsualId(Scalars) ?? RubinId(Measurements);
        if (Survey.OwnBand is null)
            Band = OfMeasurement(ColumnRole.Band) ?? Scalars.Find(NamesOf(ColumnRole.Band));
        Time = OfMeasurement(ColumnRole.Time);
        Visit = OfMeasurement(ColumnRole.Visit);
        Detector = OfMeasurement(ColumnRole.Detector);
        ZeroPoint = OfMeasurement(ColumnRole.ZeroPoint) ?? Scalars.Find(NamesOf(ColumnRole.ZeroPoint));
        MagnitudeSystem = Measurements.Find(PlainTables.MagnitudeSystem, "zpsys");
        if (Survey.SignColumn is { } sign && photometry is { IsSurveysOwn: true, Image: ImageKind.Difference })
            Sign = Measurements.Find(sign);
        Position = FindPosition(properties);
        Flags = new FlagColumns(photometry with { Columns = Measurements }, Scalars, options.Flags);
    }

    public SurveyConvention Survey => photometry.Survey;

    public ImageKind Image => photometry.Image;

    /// <summary>The columns with a value for each measurement: one nest's, or all of a flat table's.</summary>
    public ColumnFinder Measurements { get; }

    /// <summary>
    /// The columns with a value for each row. In a flat table these are the <see cref="Measurements"/>.
    /// </summary>
    public ColumnFinder Scalars { get; }

    /// <summary>Whether a row is an object, rather than one measurement.</summary>
    public bool IsNested => Flux.IsList;

    /// <summary>The flux, or the magnitude.</summary>
    public TableColumn Flux => photometry.Value;

    public TableColumn Error => photometry.Error!;

    /// <summary>
    /// Whether <see cref="Flux"/> is named as a magnitude. <see cref="PhotometryUnits"/> has the last word.
    /// </summary>
    public bool IsMagnitude => photometry.IsMagnitude;

    /// <inheritdoc cref="PhotometryColumns.Unit"/>
    public string? Unit => photometry.Unit;

    /// <summary>Whether the table is of a form that always has ids and bands.</summary>
    public bool IsStrict => Survey.IsStrict && photometry.IsSurveysOwn;

    /// <summary>Whether the photometry has Rubin's names.</summary>
    public bool IsRubin => Survey.HasRubinCamera && photometry.IsSurveysOwn;

    /// <summary>The direct flux beside a difference flux, if the table has it.</summary>
    public TableColumn? ScienceFlux => photometry.Science;

    public TableColumn? Id { get; private set; }

    public TableColumn? Band { get; private set; }

    public TableColumn? Time { get; }

    public TableColumn? Visit { get; }

    public TableColumn? Detector { get; }

    /// <summary>The column of zero points. <see cref="PhotometryUnits"/> says whether they apply.</summary>
    public TableColumn? ZeroPoint { get; }

    /// <summary>The column that says "ab" or "vega".</summary>
    public TableColumn? MagnitudeSystem { get; }

    /// <summary>The column that gives a difference magnitude its sign.</summary>
    public TableColumn? Sign { get; }

    public (TableColumn Ra, TableColumn Dec)? Position { get; }

    public FlagColumns Flags { get; }

    public bool HasTextIds => Id?.Kind == ValueKind.Text;

    public bool IsDiaObject =>
        Id is not null && Id == (Id.IsList ? Measurements : Scalars).Find(PlainTables.DiaObjectId);

    /// <summary>
    /// Sets the id and band to values taken from the files' paths, where no column has them. Called only while the
    /// catalog opens.
    /// </summary>
    public void Supply(TableColumn? id, TableColumn? band)
    {
        Id ??= id;
        Band ??= band;
    }

    /// <summary>The survey's names for a role, then the usual ones.</summary>
    public string[] NamesOf(ColumnRole role) =>
        [.. Survey.Names.GetValueOrDefault(role, []), .. PlainTables.NamesOf(role)];

    /// <summary>The band that a stored code stands for.</summary>
    public string BandOf(string stored)
    {
        if (Survey.BandCodes.TryGetValue(stored, out string? band))
            return band;
        bool holdsNumbers =
            Band is not null && Band == (Band.IsList ? Measurements : Scalars).Find(PlainTables.FilterNumberColumns);
        return holdsNumbers ? PlainTables.FilterNumbers.GetValueOrDefault(stored, stored) : stored;
    }

    /// <summary>
    /// A table with both ids is the result of a crossmatch, which puts the other catalog's columns last.
    /// </summary>
    private static TableColumn? RubinId(ColumnFinder columns)
    {
        TableColumn? dia = columns.Find(PlainTables.DiaObjectId);
        TableColumn? plain = columns.Find("objectId");
        return columns.Columns.FirstOrDefault(column => column == dia || column == plain);
    }

    private TableColumn? UsualId(ColumnFinder columns) =>
        columns.Find(Survey.Names.GetValueOrDefault(ColumnRole.Id, []))
        ?? RubinId(columns)
        ?? PlainTables
            .NamesOf(ColumnRole.Id)
            .Select(name => columns.Find(name))
            .FirstOrDefault(column => column is not null && column.Name != Survey.DetectionId);

    /// <summary>
    /// The columns beside a nest. After a crossmatch they have the nest's suffix, and in an alert the id is in a
    /// struct.
    /// </summary>
    private ColumnFinder WithIds(IReadOnlyList<TableColumn> scalars)
    {
        var plain = new ColumnFinder(scalars, photometry.Columns.Affix);
        if (UsualId(plain) is not null)
            return plain;
        IEnumerable<Affix> affixes = Affix.SharedBy([.. scalars, Flux with { Name = Flux.Nest ?? "" }], minColumns: 2);
        return affixes
            .OrderByDescending(affix => affix.Strip(Flux.Nest ?? "") is not null)
            .Select(affix => new ColumnFinder(scalars, affix))
            .FirstOrDefault(columns => columns.Find([PlainTables.DiaObjectId, .. PlainTables.ObjectIds]) is not null)
            ?? plain;
    }

    private (TableColumn Ra, TableColumn Dec)? FindPosition(IReadOnlyDictionary<string, string> properties)
    {
        (TableColumn Ra, TableColumn Dec)? usual = Scalars.FindPosition(properties)
            ?? Measurements.FindPosition(properties);
        TableColumn? ra = Named(ColumnRole.Ra, Scalars, Measurements)
            ?? usual?.Ra
            ?? Scalars.Find(NamesOf(ColumnRole.Ra));
        TableColumn? dec = Named(ColumnRole.Dec, Scalars, Measurements)
            ?? usual?.Dec
            ?? Scalars.Find(NamesOf(ColumnRole.Dec));
        return ra is null || dec is null ? null : (ra, dec);
    }

    private TableColumn? OfMeasurement(ColumnRole role) =>
        Named(role, Measurements, Scalars) ?? Measurements.Find(NamesOf(role));

    private TableColumn? Named(ColumnRole role, ColumnFinder first, ColumnFinder second) =>
        options.ColumnFor(role) is { } name
            ? first.Find(name) ?? second.Find(name) ?? throw ColumnErrors.NoSuchColumn(table, name, role, first)
            : null;
}
