using UncleVal.Tables;

namespace UncleVal.Conventions;

/// <summary>
/// Which of a catalog's columns plays which role, as found in its first file. The other files are bound by name.
/// </summary>
internal sealed class ColumnRoles
{
    private readonly string table;
    private readonly CatalogOptions options;
    private readonly ColumnFinder all;

    /// <summary>
    /// Finds the roles. A flux or an error that cannot be found is an <see cref="UncleValException"/>.
    /// </summary>
    public ColumnRoles(
        string table,
        IReadOnlyList<TableColumn> columns,
        CatalogOptions options,
        IReadOnlyDictionary<string, string> properties
    )
    {
        this.table = table;
        this.options = options;
        Scalars = new ColumnFinder([.. columns.Where(column => !column.IsList)]);
        all = Scalars.Columns.Count == columns.Count ? Scalars : new ColumnFinder(columns);
        (Measurements, PhotometryColumns photometry) = FindPhotometry();
        (Flux, ScienceFlux, IsMagnitude, IsRubin) = (
            photometry.Value,
            photometry.Science,
            photometry.IsMagnitude,
            photometry.IsRubin
        );
        Error = photometry.Error ?? throw NoError();
        if (options.Image == ImageKind.Difference && ScienceFlux is null)
        {
            throw options.ColumnFor(ColumnRole.ScienceFlux) is { } name
                ? UsualNames.NoSuchColumn(table, name, ColumnRole.ScienceFlux, Measurements)
                : new UncleValException(
                    $"'{table}' has no flux on the direct image beside '{Flux.FullName}', which difference photometry "
                        + "needs. "
                        + $"Name it with {UsualNames.Remedy(ColumnRole.ScienceFlux)}, or use --image direct."
                );
        }

        Id = Named(ColumnRole.Id, Scalars, Measurements)
            ?? RubinId(Scalars)
            ?? Scalars.Find(UsualNames.Of(ColumnRole.Id))
            ?? RubinId(Measurements);
        Band = OfMeasurement(ColumnRole.Band) ?? Scalars.Find(UsualNames.Of(ColumnRole.Band));
        Time = OfMeasurement(ColumnRole.Time);
        Visit = OfMeasurement(ColumnRole.Visit);
        Detector = OfMeasurement(ColumnRole.Detector);
        (TableColumn Ra, TableColumn Dec)? usual = UsualNames.Position(Scalars, properties)
            ?? UsualNames.Position(Measurements, properties);
        TableColumn? ra = Named(ColumnRole.Ra, Scalars, Measurements)
            ?? usual?.Ra
            ?? Scalars.Find(UsualNames.Of(ColumnRole.Ra));
        TableColumn? dec = Named(ColumnRole.Dec, Scalars, Measurements)
            ?? usual?.Dec
            ?? Scalars.Find(UsualNames.Of(ColumnRole.Dec));
        Position = ra is null || dec is null ? null : (ra, dec);
        (Flags, MissingFlags) = FindFlags(photometry);
    }

    /// <summary>The columns with a value for each measurement: one nest's, or all of a flat table's.</summary>
    public ColumnFinder Measurements { get; }

    /// <summary>
    /// The columns with a value for each row. In a flat table these are the <see cref="Measurements"/>.
    /// </summary>
    public ColumnFinder Scalars { get; }

    /// <summary>Whether a row is an object, rather than one measurement.</summary>
    public bool IsNested => Flux.IsList;

    /// <summary>The flux, or the magnitude.</summary>
    public TableColumn Flux { get; }

    public TableColumn Error { get; }

    /// <summary>
    /// Whether <see cref="Flux"/> is named as a magnitude. <see cref="PhotometryUnits"/> has the last word.
    /// </summary>
    public bool IsMagnitude { get; }

    public bool IsRubin { get; }

    /// <summary>The direct flux, present exactly when <see cref="Flux"/> is a difference flux.</summary>
    public TableColumn? ScienceFlux { get; }

    public TableColumn? Id { get; }

    public TableColumn? Band { get; }

    public TableColumn? Time { get; }

    public TableColumn? Visit { get; }

    public TableColumn? Detector { get; }

    public (TableColumn Ra, TableColumn Dec)? Position { get; }

    public IReadOnlyList<TableColumn> Flags { get; }

    /// <summary>The flags that would be applied if the catalog had them.</summary>
    public IReadOnlyList<string> MissingFlags { get; }

    public bool HasTextIds => Id?.Kind == ValueKind.Text;

    public bool IsDiaObject => ColumnFinder.IsNamed(Id, UsualNames.DiaObjectId);

    /// <summary>
    /// A table with both ids is the result of a crossmatch, which puts the other catalog's columns last.
    /// </summary>
    private static TableColumn? RubinId(ColumnFinder columns) =>
        (columns.Find(UsualNames.DiaObjectId), columns.Find("objectId")) switch
        {
            ({ } dia, { } plain) => columns.Columns.First(column => column == dia || column == plain),
            (var dia, var plain) => dia ?? plain,
        };

    private (ColumnFinder, PhotometryColumns) FindPhotometry()
    {
        List<ColumnFinder> candidates =
        [
            .. all
                .Columns.Where(column => column.IsList)
                .GroupBy(column => column.Nest)
                .Where(nest =>
                    options.Nest is null || string.Equals(nest.Key, options.Nest, StringComparison.OrdinalIgnoreCase)
                )
                .Select(nest => new ColumnFinder([.. nest])),
        ];
        if (options.Nest is null)
            candidates.Add(Scalars);
        else if (candidates.Count == 0)
        {
            throw new UncleValException(
                $"'{table}' has no nested column '{options.Nest}'. Correct --nest. Its columns are: {all}."
            );
        }

        (ColumnFinder, PhotometryColumns)? best = null;
        foreach (ColumnFinder columns in candidates)
        {
            bool isForced =
                columns.Columns is [{ Nest: { } nest }, ..]
                && nest.Contains("forced", StringComparison.OrdinalIgnoreCase);
            if ((best is null || isForced) && PhotometryColumns.Find(columns, options) is { } found)
                best = (columns, found);

            // Another nest would hold other measurements altogether, so it does not stand in for forced photometry that
            // lacks a column.
            if (
                isForced
                && (
                    best?.Item1 == columns
                    || (options.ColumnFor(ColumnRole.Flux) ?? options.ColumnFor(ColumnRole.Mag)) is null
                )
            )
            {
                return best?.Item1 == columns ? best.Value : throw NoFlux(columns);
            }
        }
        return best ?? throw NoFlux(candidates[0]);
    }

    private UncleValException NoFlux(ColumnFinder columns)
    {
        ColumnRole role = options.ColumnFor(ColumnRole.Mag) is null ? ColumnRole.Flux : ColumnRole.Mag;
        if (options.ColumnFor(role) is { } name)
            return UsualNames.NoSuchColumn(table, name, role, columns);
        return new UncleValException(
            options.Image == ImageKind.Difference
                ? $"'{table}' has no difference flux column such as psfDiffFlux. "
                    + $"Name it with {UsualNames.Remedy(role)}, or use --image direct. "
                    + $"Its columns are: {columns}."
                : $"'{table}' has no flux or magnitude column such as psfFlux, flux or mag. "
                    + $"Name it with {UsualNames.Remedy(role)} "
                    + $"or --column mag=NAME. Its columns are: {columns}."
        );
    }

    private UncleValException NoError()
    {
        foreach (ColumnRole role in (ColumnRole[])[ColumnRole.MagErr, ColumnRole.FluxErr])
        {
            if (options.ColumnFor(role) is { } name)
                return UsualNames.NoSuchColumn(table, name, role, Measurements);
        }
        return new UncleValException(
            $"'{table}' has no error column for '{Flux.FullName}', such as '{Flux.Name}Err'. "
                + $"Name it with {UsualNames.Remedy(IsMagnitude ? ColumnRole.MagErr : ColumnRole.FluxErr)}. "
                + $"Its columns are: {Measurements}."
        );
    }

    private TableColumn? OfMeasurement(ColumnRole role) =>
        Named(role, Measurements, Scalars) ?? Measurements.Find(UsualNames.Of(role));

    private TableColumn? Named(ColumnRole role, ColumnFinder first, ColumnFinder second) =>
        options.ColumnFor(role) is { } name
            ? first.Find(name) ?? second.Find(name) ?? throw UsualNames.NoSuchColumn(table, name, role, first)
            : null;

    private (List<TableColumn>, List<string>) FindFlags(PhotometryColumns photometry)
    {
        (string[] expected, string[] optional) = options.Flags is null
            ? photometry.UsualFlags()
            : ([.. options.Flags], []);
        List<TableColumn> flags = [];
        List<string> missing = [];
        foreach (string name in expected)
        {
            if ((Measurements.Find(name) ?? (options.Flags is null ? null : Scalars.Find(name))) is not { } flag)
                missing.Add(name);
            else if (!flags.Contains(flag))
                flags.Add(flag);
        }
        foreach (string name in optional)
        {
            if (
                Measurements.Find(name) is { Kind: not (ValueKind.Text or ValueKind.Unsupported) } flag
                && !flags.Contains(flag)
            )
            {
                flags.Add(flag);
            }
        }
        if (Measurements.Find("forced_PsfFlux_flag") is { } scienceFlag && flags.Contains(scienceFlag))
            missing.RemoveAll(name => ColumnFinder.Loose(name) == "sciencefluxflag");
        return (flags, missing);
    }
}
