using UncleVal.Conventions;
using UncleVal.Photometry;
using UncleVal.Tables;

namespace UncleVal.LightCurves.Measurements;

/// <summary>Finds the mistakes that show in a catalog's columns and first rows.</summary>
internal static class CatalogChecks
{
    /// <summary>No star of the night sky is brighter than this.</summary>
    private const double BrightestMagnitude = -2;

    /// <summary>The deepest stacks of space telescopes detect a source of this magnitude at 5σ.</summary>
    private const double MaxLimitingMagnitude = 31.5;

    public static void Run(Catalog catalog)
    {
        CheckColumns(catalog);
        if (catalog.Options.Flags is not null && catalog.Roles.Flags.Missing is [string first, ..] missing)
        {
            catalog.Warn(
                $"'{catalog.Name}' has no column {string.Join(" or ", missing)}, so no such flag is applied. "
                    + catalog.Roles.Measurements.Suggestion(first)
            );
        }

        // Reading the keys throws if the ids were rounded. A spreadsheet rounds all long ids, so the first rows are
        // enough.
        if (
            catalog.Roles.Id is { Kind: not ValueKind.Integer }
            && catalog.FirstBatch(LightCurveColumns.ObjectId) is { } ids
        )
        {
            _ = ids.Keys;
        }
        bool mayBeWrong = catalog.Survey is null || catalog.Options.NamesUnit || catalog.Units.IsAssumed;
        if (mayBeWrong && catalog.Units.Name != "relative")
            CheckMagnitudes(catalog);
    }

    private static void CheckColumns(Catalog catalog)
    {
        ColumnRoles roles = catalog.Roles;
        CatalogOptions options = catalog.Options;
        string name = catalog.Name;
        if (roles.Band is null && catalog.SoleBand == CatalogReading.UnnamedBand && options.Bands is not [_])
        {
            string remedy =
                $"Name it with {ColumnErrors.Remedy(ColumnRole.Band)}, or say which single band it holds with "
                + "CatalogOptions.Bands.";
            if (roles.IsStrict || options.Bands is not null)
                throw new UncleValException($"'{name}' has no column 'band'. {remedy}");
            catalog.Warn(
                $"'{name}' has no band column, so all its measurements are taken to be in one band, "
                    + $"'{CatalogReading.UnnamedBand}'. {remedy}"
            );
        }
        if (options.Visits is not null && roles.Visit is null)
        {
            throw new UncleValException(
                $"'{name}' has no column 'visit' to join '{options.Visits}' on. "
                    + $"Name it with {ColumnErrors.Remedy(ColumnRole.Visit)}."
            );
        }
        if (options.Region is not null && !catalog.HasPositions)
        {
            throw new UncleValException(
                $"'{name}' has no ra and dec to select a region by. "
                    + $"Name them with {ColumnErrors.Remedy(ColumnRole.Ra)} "
                    + $"and {ColumnErrors.Remedy(ColumnRole.Dec)}, or give CatalogOptions.Objects."
            );
        }
        bool hasProperties =
            catalog.Fields.Has(LightCurveColumns.Magnitude) && catalog.Fields.Has(LightCurveColumns.Extendedness);
        if (options.RequireObjectProperties && !hasProperties)
        {
            throw new UncleValException(
                $"'{name}' has no object magnitudes and extendedness, such as r_psfMag and r_extendedness. "
                    + "Give a table of them with CatalogOptions.Objects, or leave out "
                    + "CatalogOptions.RequireObjectProperties."
            );
        }
    }

    /// <summary>
    /// Warns of implausible magnitudes. A wrong unit is off by a factor of a thousand or more, which is 7.5 magnitudes.
    /// </summary>
    private static void CheckMagnitudes(Catalog catalog)
    {
        if (catalog.FirstBatch(LightCurveColumns.Flux) is not { } batch)
            return;
        double MedianMagnitude(float[] values, double factor) =>
            Magnitudes.FromFlux(
                factor * FirstRows.Median(values.Take(batch.Count).Where(x => x != 0).Select(x => (double)Math.Abs(x)))
            );

        double magnitude = MedianMagnitude(batch.Flux(), 1);
        double limit = MedianMagnitude(batch.FluxErr(), 5);
        if (!(magnitude < BrightestMagnitude || limit > MaxLimitingMagnitude))
            return;
        string implied = FormattableString.Invariant($"stars of magnitude {magnitude:F1} and a 5σ limit of {limit:F1}");
        catalog.Warn(
            $"Read in {catalog.Units.Name}, '{catalog.Roles.Flux.FullName}' of '{catalog.Name}' implies {implied}, "
                + "which no survey has. Give the unit with CatalogOptions.FluxUnit or CatalogOptions.ZeroPoint; "
                + $"for magnitudes, use {ColumnErrors.Remedy(ColumnRole.Mag)}."
        );
    }
}
