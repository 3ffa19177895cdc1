using System.Globalization;
using UncleVal.Conventions.Surveys;
using UncleVal.Photometry;
using UncleVal.Tables;

namespace UncleVal.Conventions;

/// <summary>
/// What a file's stored photometry must be multiplied by to give nJy, or magnitudes when <see cref="IsMagnitude"/>.
/// </summary>
internal sealed record PhotometryUnits(bool IsMagnitude, double FluxScale, double ErrorScale)
{
    /// <summary>The unit in words.</summary>
    public string Name { get; private init; } = "";

    /// <summary>Whether nothing states the unit, so that nJy is assumed.</summary>
    public bool IsAssumed { get; private init; }

    /// <summary>Whether each measurement must also be scaled by the zero point of its row or its band.</summary>
    public bool NeedsZeroPoints { get; private init; }

    /// <summary>
    /// The units of a value and its error in one file. The user's word counts first, then what the file declares, a
    /// unit in the column's name, the survey's unit and a column of zero points.
    /// </summary>
    public static PhotometryUnits Of(
        string table,
        TableColumn value,
        TableColumn? error,
        ColumnRoles roles,
        CatalogOptions options,
        Action<string> warn
    )
    {
        PhotometryUnits? Stated(TableColumn column)
        {
            if (column.Unit?.Trim() is null or "" or "-" or "--" or "---")
                return FromName(UnitInName.Split(roles.Measurements.NameOf(column)).Unit);
            PhotometryUnits? declared = FromName(column.Unit);
            if (declared is null && !UnitNames.IsCounts(column.Unit))
            {
                warn(
                    $"The unit '{column.Unit}' of column '{column.FullName}' is not one of flux or magnitude, so it is "
                        + "ignored."
                );
            }
            return declared;
        }

        if (Chosen(options, roles) is { } chosen)
        {
            return chosen.IsMagnitude || !roles.IsMagnitude
                ? chosen
                : throw new UncleValException(
                    $"'{value.FullName}' of '{table}' holds magnitudes, which take no unit of flux and no zero point. "
                        + $"Leave that out, or name a column of fluxes with {ColumnErrors.Remedy(ColumnRole.Flux)}."
                );
        }
        PhotometryUnits? ofError = error is null ? null : Stated(error) ?? SurveyErrorUnit(error, roles.Survey);
        PhotometryUnits units = Stated(value) ?? Implied(roles);
        if (ofError is null)
            return units;
        if (ofError.IsMagnitude != units.IsMagnitude)
        {
            throw new UncleValException(
                $"In '{table}', one of '{value.FullName}' and '{error!.FullName}' is a magnitude and the other a flux. "
                    + "Name a matching pair with CatalogOptions.Columns."
            );
        }

        // A flux without a unit has that of its error.
        return units.IsAssumed || units.NeedsZeroPoints ? ofError : units with { ErrorScale = ofError.ErrorScale };
    }

    /// <summary>Whether two units give the same numbers, whatever they are called.</summary>
    public bool ScalesLike(PhotometryUnits other) =>
        IsMagnitude == other.IsMagnitude && FluxScale == other.FluxScale && ErrorScale == other.ErrorScale;

    private static PhotometryUnits? Chosen(CatalogOptions options, ColumnRoles roles)
    {
        if (options.ZeroPoint is { } zeroPoint)
            return OfCounts(zeroPoint);
        if (options.ColumnFor(ColumnRole.ZeroPoint) is not null && roles.ZeroPoint is { } column)
            return WithZeroPoints($"the zero points in {column.Name}");
        return FromName(options.FluxUnit);
    }

    private static PhotometryUnits Implied(ColumnRoles roles)
    {
        SurveyConvention survey = roles.Survey;
        if (roles.IsMagnitude)
            return FromName("mag")!;
        if ((roles.Unit ?? survey.FluxUnit) is { } unit)
            return FromName(unit)!;
        bool statesItsOwn = ColumnFinder.IsNamed(roles.ZeroPoint, survey.Names.GetValueOrDefault(ColumnRole.ZeroPoint));
        if (survey.ZeroPoint is { } zeroPoint && !statesItsOwn)
            return OfCounts(zeroPoint);
        if (survey.ZeroPointsByBand.Count > 0)
            return WithZeroPoints($"{survey.Name}'s zero point for each band");
        if (roles.ZeroPoint is { } column)
            return WithZeroPoints($"the zero points in {column.Name}");
        return new PhotometryUnits(false, 1, 1) { Name = "nJy (assumed)", IsAssumed = true };
    }

    /// <summary>
    /// The survey's unit for errors that it stores as scaled integers. Errors stored as real numbers have already been
    /// scaled back.
    /// </summary>
    private static PhotometryUnits? SurveyErrorUnit(TableColumn error, SurveyConvention survey) =>
        error.Kind == ValueKind.Integer ? FromName(survey.ErrorUnit) : null;

    private static PhotometryUnits? FromName(string? unit) =>
        unit is not null && UnitNames.Parse(unit) is (bool isMagnitude, double scale)
            ? new PhotometryUnits(isMagnitude, scale, scale) { Name = unit.Trim() }
            : null;

    private static PhotometryUnits OfCounts(double zeroPoint)
    {
        double scale = Magnitudes.ToFlux(zeroPoint);
        string name = string.Create(CultureInfo.InvariantCulture, $"counts with zero point {zeroPoint}");
        return new PhotometryUnits(false, scale, scale) { Name = name };
    }

    private static PhotometryUnits WithZeroPoints(string source) =>
        new(false, 1, 1) { Name = "counts with " + source, NeedsZeroPoints = true };
}
