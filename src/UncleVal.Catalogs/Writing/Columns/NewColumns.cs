using UncleVal.Conventions;
using UncleVal.Tables;

namespace UncleVal.Writing.Columns;

/// <summary>What a new column holds.</summary>
internal enum Quantity
{
    Flux,
    Error,
    Flag,
    MagnitudeError,
    Filled,
    WhiteError,
    Residual,
}

/// <summary>
/// The columns that one model adds to one channel. Every file gets the types of the catalog's first, so that partitions
/// agree.
/// </summary>
internal sealed class NewColumns
{
    private const string DetrendedSuffix = "_detrended";

    /// <summary>For each new column, the stored one whose unit it has.</summary>
    private readonly List<TableColumn?> sources = [];
    private readonly ColumnRoles roles;
    private readonly bool mayReplace;

    public NewColumns(ScoringModel model, ColumnRoles roles, ScoringOptions options)
    {
        this.roles = roles;
        mayReplace = options.ReplaceColumns;
        if (model.Curves is not null)
        {
            string suffix = options.Suffix == ScoringOptions.DefaultSuffix ? DetrendedSuffix : options.Suffix;
            AddNumber(Quantity.Flux, roles.Flux, suffix);
            AddNumber(Quantity.Error, roles.Error, suffix);
            if (model.Curves.KnowsWhiteNoise)
                AddNoiseColumns(suffix == DetrendedSuffix ? "" : suffix);
            return;
        }

        AddNumber(Quantity.Error, roles.Error, options.Suffix);
        TableColumn flag = Columns[0] with { Name = Columns[0].Name + "_flag", Kind = ValueKind.Flag, Unit = null };
        Add(Quantity.Flag, flag, source: null);
        if (model.Errors!.ShiftsFlux)
            AddNumber(Quantity.Flux, roles.Flux, options.Suffix);
        if (DerivedMagnitudeError() is { } magnitudeError)
            AddNumber(Quantity.MagnitudeError, magnitudeError, options.Suffix);
        if (model.Errors.FilledColumns.Any())
            Add(Quantity.Filled, flag with { Name = Columns[0].Name + "_filled" }, source: null);
    }

    public List<TableColumn> Columns { get; } = [];

    /// <summary>What each of the <see cref="Columns"/> holds.</summary>
    public List<Quantity> Quantities { get; } = [];

    /// <summary>The column of a quantity, or null when there is none.</summary>
    public TableColumn? this[Quantity quantity] =>
        Quantities.Contains(quantity) ? Columns[Quantities.IndexOf(quantity)] : null;

    /// <summary>Where the columns go in a table, or null when it lacks the flux or the error.</summary>
    public ColumnAddition? AdditionTo(ITable table)
    {
        int error = table.IndexOf(roles.Error);
        int flux = table.IndexOf(roles.Flux);
        if (error < 0 || flux < 0)
            return null;

        bool Collides(TableColumn column) =>
            column.Nest == table.Columns[error].Nest
            && Columns.Exists(added => added.Name.Equals(column.Name, StringComparison.OrdinalIgnoreCase));
        int[] existing = [.. Enumerable.Range(0, table.Columns.Count).Where(i => Collides(table.Columns[i]))];
        if (existing.Length > 0 && !mayReplace)
        {
            throw new UncleValException(
                $"'{table.Name}' already has the column '{table.Columns[existing[0]].FullName}'. "
                    + "Give the new columns another ending (ScoringOptions.Suffix), or ask to replace the old ones in "
                    + "the copy (ScoringOptions.ReplaceColumns)."
            );
        }

        string? UnitOf(TableColumn? source) =>
            source is not null && table.IndexOf(source) is >= 0 and int index ? table.Columns[index].Unit : null;
        TableColumn[] columns = [.. Columns.Select((added, i) => added with { Unit = UnitOf(sources[i]) })];

        // A list of errors may be null beside its fluxes, which then still get their flags.
        return new ColumnAddition(error, roles.IsNested ? flux : error, columns, existing);
    }

    /// <summary>
    /// Rubin's HATS catalogs derive <c>psfMagErr</c> from <c>psfFluxErr</c>, and so for other fluxes.
    /// </summary>
    private TableColumn? DerivedMagnitudeError()
    {
        const string FluxEnding = "FluxErr";
        if (!roles.IsRubin || !roles.Error.Name.EndsWith(FluxEnding, StringComparison.OrdinalIgnoreCase))
            return null;
        return roles.Measurements.Find(roles.Error.Name[..^FluxEnding.Length] + "MagErr");
    }

    /// <summary>A suffix of the user's follows theirs, so that a copy can be detrended again.</summary>
    private void AddNoiseColumns(string suffix)
    {
        AddNumber(Quantity.WhiteError, roles.Error, "_white" + suffix);
        string name = roles.Flux.Name + "_residual" + suffix;
        Add(Quantity.Residual, roles.Flux with { Name = name, Kind = ValueKind.Float32, Unit = null }, source: null);
    }

    private void AddNumber(Quantity quantity, TableColumn source, string suffix)
    {
        ValueKind kind = source.Kind == ValueKind.Float32 ? ValueKind.Float32 : ValueKind.Float64;
        Add(quantity, source with { Name = source.Name + suffix, Kind = kind }, source);
    }

    private void Add(Quantity quantity, TableColumn column, TableColumn? source)
    {
        Quantities.Add(quantity);
        Columns.Add(column);
        sources.Add(source);
    }
}
