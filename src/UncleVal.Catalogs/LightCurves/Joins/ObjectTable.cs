using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using UncleVal.Conventions;
using UncleVal.Conventions.Surveys;
using UncleVal.Formats;
using UncleVal.Layouts;
using UncleVal.Tables;

namespace UncleVal.LightCurves.Joins;

/// <summary>A row of one file of an <see cref="ObjectTable"/>. The default value is no row.</summary>
internal readonly record struct ObjectMatch(LookupTable? File, int Row);

/// <summary>
/// A second catalog with a row for each object, in which the first one's objects are found by id or by position.
/// </summary>
internal sealed class ObjectTable
{
    private const double DefaultRadiusArcsec = 1;

    /// <summary>
    /// How far from the selected region an object's own row is looked for: two catalogs never agree exactly on a
    /// position.
    /// </summary>
    private const double RegionSlackArcsec = 10;

    private readonly ConcurrentDictionary<string, bool> wanted = new(StringComparer.Ordinal);
    private readonly CatalogLayout layout;
    private readonly Lazy<(LongIndex Keys, List<ObjectMatch> Rows)>? byId;
    private readonly SkyMatcher? byPosition;

    /// <summary>Opens the table and decides how it is joined.</summary>
    /// <param name="path">Any table, folder or HATS catalog.</param>
    /// <param name="roles">The columns of the catalog whose objects are looked up.</param>
    /// <param name="options">The match radius, and the region outside which nothing is looked up.</param>
    /// <param name="hasPositions">Whether that catalog's objects have positions.</param>
    /// <param name="prefersPosition">Whether to go by position even where the ids have the same name.</param>
    public ObjectTable(string path, ColumnRoles roles, CatalogOptions options, bool hasPositions, bool prefersPosition)
    {
        Name = path;
        layout = CatalogLayout.Open(path);
        double radius = options.MatchRadiusArcsec ?? DefaultRadiusArcsec;
        IReadOnlyList<CatalogFile> files = layout.Files(options.Region, radius + RegionSlackArcsec);

        // The table may have no rows in the region. That is not an error, but its columns must still be read from some
        // file.
        IReadOnlyList<CatalogFile> samples =
            files.Count > 0 || layout.SchemaFile() is not null ? files : layout.Files();
        Columns = new LookupTable(
            layout.SampleTable(samples, file => TableFiles.Open(layout.Storage, file.Path)).Table,
            wanted
        ).Columns;
        Position = Columns.FindPosition(layout.Properties);

        TableColumn? id = FindIdColumn(roles);
        bool sameIds =
            id is not null
            && (ColumnFinder.IsNamed(id, roles.Id!.Name) || ColumnFinder.IsNamed(roles.Id, PlainTables.ObjectIds));
        if (hasPositions && Position is { } position && (prefersPosition || !sameIds))
            byPosition = new SkyMatcher(layout, radius, position.Ra.Name, position.Dec.Name, OpenFile);
        else if (id is not null)
            byId = new Lazy<(LongIndex, List<ObjectMatch>)>(() => IndexIds(files, id.Name));
        else
            throw CannotJoin(roles, hasPositions);
    }

    public string Name { get; }

    public ColumnFinder Columns { get; }

    public (TableColumn Ra, TableColumn Dec)? Position { get; }

    public bool JoinsById => byId is not null;

    /// <summary>Writes a column's value for each match, NaN where there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Values<T>(
        ReadOnlySpan<ObjectMatch> matches,
        Func<LookupTable, T[]?> columnOf,
        T missing,
        Span<T> values
    )
    {
        LookupTable? file = null;
        T[]? column = null;
        for (int i = 0; i < matches.Length; i++)
        {
            if (matches[i].File != file)
            {
                file = matches[i].File;
                column = file is null ? null : columnOf(file);
            }
            values[i] = column is null ? missing : column[matches[i].Row];
        }
    }

    public void Announce(TableColumn column) => wanted[column.Name] = true;

    /// <summary>Finds objects by id. Of rows with the same id the first counts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(ReadOnlySpan<long> keys, Span<ObjectMatch> matches)
    {
        (LongIndex index, List<ObjectMatch> rows) = byId!.Value;
        for (int i = 0; i < matches.Length; i++)
            matches[i] = index.NumberOf(keys[i]) is >= 0 and int number ? rows[number] : default;
    }

    /// <summary>Finds the nearest object within the match radius of each position that is selected.</summary>
    public void Find(
        ReadOnlySpan<double> ra,
        ReadOnlySpan<double> dec,
        ReadOnlySpan<bool> selected,
        Span<ObjectMatch> matches
    ) => byPosition!.Find(ra, dec, selected, matches);

    /// <summary>
    /// The column of the catalog's ids. A DiaObject's id is never matched to a column of Objects' ids.
    /// </summary>
    private TableColumn? FindIdColumn(ColumnRoles roles)
    {
        if (roles.Id is null)
            return null;
        TableColumn? sameName = Columns.Find(roles.Id.Name);
        return roles.IsDiaObject ? sameName : sameName ?? Columns.Find(PlainTables.ObjectIds);
    }

    private LookupTable? OpenFile(CatalogFile file) =>
        TableFiles.Open(layout.Storage, file.Path) is { } table && !table.IsKnownEmpty()
            ? new LookupTable(table, wanted)
            : null;

    private (LongIndex, List<ObjectMatch>) IndexIds(IReadOnlyList<CatalogFile> files, string id)
    {
        var index = new LongIndex();
        var rows = new List<ObjectMatch>();
        foreach (LookupTable file in files.Select(OpenFile).OfType<LookupTable>())
        {
            List<long> keys = file.Read([file.Require(id)], column => column.Keys(allowText: true))[0];
            if (rows.Count + keys.Count > Limits.LookupRows)
            {
                throw new UncleValException(
                    $"'{Name}' has more than {Limits.LookupRows} objects, too many to join by id. "
                        + "Select a region, or use CatalogOptions.MatchRadiusArcsec."
                );
            }
            for (int row = 0; row < keys.Count; row++)
            {
                if (keys[row] != TypedColumn.NoKey && index.TryAdd(keys[row]))
                    rows.Add(new ObjectMatch(file, row));
            }
        }
        return (index, rows);
    }

    private UncleValException CannotJoin(ColumnRoles roles, bool hasPositions) =>
        new(
            $"'{Name}' cannot be joined to the catalog: it has no column '{roles.Id?.Name ?? "objectId"}', and "
                + $"{(hasPositions ? "no ra and dec" : "the catalog has no positions")} to match on. "
                + $"Add one or the other. Its columns are: {Columns}."
        );
}
