using UncleVal.Conventions;
using UncleVal.Conventions.Surveys;
using UncleVal.Formats.Text;
using UncleVal.Layouts;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.LightCurves.Measurements;

/// <summary>
/// Maps a catalog's roles and fields to the columns of one of its files, whose order and types may differ from the
/// other files'. It is for one thread, and each batch that it binds replaces the one before.
/// </summary>
internal sealed class TableBinding
{
    private readonly Dictionary<TableColumn, int> indices = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<TableColumn, TextData> folderValues = new(ReferenceEqualityComparer.Instance);
    private readonly List<int> read = [];
    private readonly CatalogFile file;
    private readonly BoundBatch batch;
    private ColumnData?[] current = [];

    public TableBinding(
        Catalog catalog,
        CatalogFile file,
        ITable table,
        IEnumerable<string> columns,
        bool forLightCurves
    )
    {
        Catalog = catalog;
        Table = table;
        this.file = file;
        ColumnRoles roles = catalog.Roles;
        FluxColumn = Include(roles.Flux, required: true);
        ErrorColumn = Include(roles.Error, required: true);
        Include(roles.Band, required: true);
        Units = catalog.UnitsOf(table, FluxColumn, ErrorColumn);
        ScienceUnits =
            roles.ScienceFlux is { } science && table.IndexOf(science) is >= 0 and int index
                ? catalog.UnitsOf(table, index, -1)
                : Units;

        foreach (TableColumn input in FluxConversion.Inputs(roles, Units))
            Include(input, required: input != roles.MagnitudeSystem);

        // Only a later channel may lack a column, which then reads as missing.
        bool isFirst = roles == catalog.Reading.Channels[0];
        List<string> names = [.. columns.Where(name => isFirst || catalog.Fields.Has(name))];
        if (catalog.Options.Region is not null)
            names.Add(LightCurveColumns.Ra);
        if (forLightCurves)
        {
            Include(roles.Id, required: true);
            if (catalog.Options.RequireObjectProperties)
                names.AddRange([LightCurveColumns.Extendedness, LightCurveColumns.Magnitude]);

            Include(roles.Time, required: false);
            Include(roles.Visit, required: false);
            if (!roles.IsNested)
                Include(roles.Detector, required: false);

            // This file may have a flag that the catalog's first lacks.
            IEnumerable<FlagColumn> others = roles
                .Flags.Missing.Select(name => new FlagColumn(roles.Flux with { Name = name }, new FlagRule(name)))
                .Where(flag => table.IndexOf(flag.Column) >= 0);
            Flags = IncludeFlags(roles.Flags.Applied.Concat(others));
            NonDetections = IncludeFlags(roles.Flags.NonDetections);
        }
        foreach (string name in names)
        {
            if (name is LightCurveColumns.ObjectId or LightCurveColumns.Band)
            {
                Include(name == LightCurveColumns.ObjectId ? roles.Id : roles.Band, required: true);
                continue;
            }
            Field wanted = catalog.Fields[name];
            wanted.Announce?.Invoke();
            foreach (TableColumn input in wanted.Inputs)
            {
                bool isPosition = input == roles.Position?.Ra || input == roles.Position?.Dec;
                Include(input, required: isPosition || input == roles.ScienceFlux || input == roles.Id);
            }
        }
        batch = new BoundBatch(this);
    }

    public Catalog Catalog { get; }

    public ITable Table { get; }

    /// <summary>The indices of the table's columns that must be read.</summary>
    public IReadOnlyList<int> Columns => read;

    /// <summary>The index of the flux or magnitude among the table's columns.</summary>
    public int FluxColumn { get; }

    /// <summary>
    /// The index of the error among the table's columns. Whatever its unit, u times the stored error is the corrected
    /// one.
    /// </summary>
    public int ErrorColumn { get; }

    public PhotometryUnits Units { get; }

    public PhotometryUnits ScienceUnits { get; }

    /// <summary>The catalog's flags that this file has. None unless the binding is for light curves.</summary>
    public IReadOnlyList<FlagColumn> Flags { get; } = [];

    /// <summary>The rules for non-detections whose columns this file has.</summary>
    public IReadOnlyList<FlagColumn> NonDetections { get; } = [];

    /// <summary>
    /// The current batch's fluxes or magnitudes as they are written, if they are text and so may be limits.
    /// </summary>
    public TextData? WrittenLimits { get; private set; }

    /// <summary>A segment's batches. A catalog without ids numbers its rows by file, segment and place.</summary>
    public IEnumerable<BoundBatch> Read(int segment, int fileNumber = 0)
    {
        // The low 30 bits count the rows, the next 14 the segments, and the rest the files.
        long firstId = ((long)fileNumber << 44) + ((long)segment << 30);
        foreach (TableBatch rows in Table.Read(segment, read))
        {
            yield return Bind(rows, firstId: firstId);
            firstId += rows.RowCount;
        }
    }

    /// <summary>Wraps a batch of the table's rows as measurements.</summary>
    /// <param name="rows">The batch.</param>
    /// <param name="columns">
    /// The columns that it was read with, if they are not just <see cref="Columns"/>. They must include those.
    /// </param>
    /// <param name="firstId">The id of the first row, used only when the catalog has no ids.</param>
    public BoundBatch Bind(TableBatch rows, IReadOnlyList<int>? columns = null, long firstId = 0)
    {
        columns ??= read;
        if (current.Length == 0)
            current = new ColumnData?[Table.Columns.Count];
        for (int i = 0; i < columns.Count; i++)
            current[columns[i]] = rows.Columns[i];
        WrittenLimits = current[FluxColumn] as TextData;
        current[FluxColumn] = AsNumbers(FluxColumn);
        current[ErrorColumn] = AsNumbers(ErrorColumn);
        int id = Catalog.Roles is { Survey.HasTypedNames: true, Id: { } typed } ? Table.IndexOf(typed) : -1;
        if (id >= 0 && columns.Contains(id) && current[id] is TextData names)
            current[id] = names.With(Spelling.OfStar);
        batch.Reset(rows.RowCount, current[FluxColumn]!, firstId);
        return batch;
    }

    /// <summary>
    /// The current batch's values of one of the catalog's columns, or null when the file does not store it.
    /// </summary>
    public ColumnData? DataOf(TableColumn column)
    {
        if (!indices.TryGetValue(column, out int index))
            throw new InvalidOperationException($"Column '{column.FullName}' was not asked for.");
        return index < 0 ? null : current[index];
    }

    /// <summary>
    /// For a column that the file does not store, the one value that its path gives it, if any.
    /// </summary>
    public TextData? FolderValueOf(TableColumn column) => folderValues.GetValueOrDefault(column);

    /// <summary>The unit that this file declares for one of the catalog's columns.</summary>
    public string? UnitOf(TableColumn column) => indices[column] < 0 ? null : Table.Columns[indices[column]].Unit;

    /// <summary>Blanks the limits among a column's numbers and, where odd rows are skipped, any other word.</summary>
    private ColumnData AsNumbers(int column)
    {
        string Checked(string cell)
        {
            if (cell.Length == 0 || TextCells.TryReal(cell, out _))
                return cell;
            Catalog.Warn(
                $"'{Table.Name}' has {ParseErrors.Quote(cell)} in the column '{Table.Columns[column].Name}'. "
                    + "Rows with words there are skipped, in this file and any other.",
                nameof(AsNumbers)
            );
            return "";
        }

        ColumnData data = UpperLimits.Blanked(current[column]!);
        return data is TextData text && Catalog.Tables.SkipsOddRows ? text.With(Checked) : data;
    }

    private bool Has(TableColumn column) => indices[column] >= 0 || folderValues.ContainsKey(column);

    private List<FlagColumn> IncludeFlags(IEnumerable<FlagColumn> flags)
    {
        List<FlagColumn> present = [];
        foreach (FlagColumn flag in flags)
        {
            Include(flag.Column, required: false);
            if (Has(flag.Column))
                present.Add(flag);
        }
        return present;
    }

    /// <summary>Gives a column that the file does not store the value in its path, as of a folder band=r.</summary>
    private void TakeValueFromPath(TableColumn column)
    {
        foreach ((string name, string? value) in Catalog.Reading.ValuesInPath(file, Catalog.Roles))
        {
            if (!name.Equals(column.Name, StringComparison.OrdinalIgnoreCase))
                continue;
            folderValues[column] = new TextData
            {
                Count = 1,
                Codes = [value is null ? -1 : 0],
                Dictionary = [value ?? ""],
            };
            return;
        }
    }

    private int Include(TableColumn? column, bool required)
    {
        if (column is null)
            return -1;
        if (!indices.TryGetValue(column, out int index))
        {
            indices[column] = index = Table.IndexOf(column);
            if (index >= 0 && !read.Contains(index))
                read.Add(index);
            if (index < 0)
                TakeValueFromPath(column);
            if (!required && !Has(column))
            {
                Catalog.Warn(
                    $"'{Table.Name}' lacks the column '{column.FullName}', which other files of the catalog have, so "
                        + "it is not used there.",
                    column
                );
            }
        }
        return !required || Has(column)
            ? index
            : throw new UncleValException(
                $"'{Table.Name}' has no column '{column.FullName}', which other files of '{Catalog.Name}' have. "
                    + "Replace the file, or leave it out by naming the others with a glob."
            );
    }
}
