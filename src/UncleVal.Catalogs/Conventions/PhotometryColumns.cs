using UncleVal.Tables;

namespace UncleVal.Conventions;

/// <summary>The columns of one kind of photometry among a set of measurement columns.</summary>
/// <param name="Value">The flux or magnitude.</param>
/// <param name="Error">Its error, or null when none was found.</param>
/// <param name="Science">For difference photometry, the direct flux if there is one.</param>
/// <param name="IsMagnitude">
/// Whether the name, or the user, says that the values are magnitudes. A declared unit may say so too.
/// </param>
internal sealed record PhotometryColumns(TableColumn Value, TableColumn? Error, TableColumn? Science, bool IsMagnitude)
{
    private static readonly string[] RubinFluxes = ["psfFlux", "psfDiffFlux", "scienceFlux", "psFlux", "totFlux"];
    private static readonly string[] MagnitudeNames = ["psfMag", "mag", "magnitude"];

    public bool IsRubin => ColumnFinder.IsNamed(Value, RubinFluxes);

    /// <summary>
    /// Whether the columns are an alert's (a DiaSource's), in which <c>psfFlux</c> is the difference flux.
    /// </summary>
    public static bool AreAlerts(ColumnFinder columns) =>
        columns.Find("psfDiffFlux") is null
        && columns.Find("psfFlux", "psFlux") is not null
        && columns.Find("scienceFlux", "totFlux") is not null;

    /// <summary>
    /// The photometry that the options ask for, or null when these columns have no flux or magnitude for it.
    /// </summary>
    public static PhotometryColumns? Find(ColumnFinder columns, CatalogOptions options)
    {
        bool isDifference = options.Image == ImageKind.Difference,
            alerts = AreAlerts(columns);
        string? flux = options.ColumnFor(ColumnRole.Flux),
            mag = options.ColumnFor(ColumnRole.Mag);
        string[] direct = alerts ? ["scienceFlux", "totFlux"] : ["psfFlux", "scienceFlux"];
        string[] names =
            (flux ?? mag) is { } named ? [named]
            : options.ColumnFor(ColumnRole.MagErr) is not null ? MagnitudeNames
            : isDifference
                ? alerts ? ["psfFlux", "psFlux"]
                    : ["psfDiffFlux", "diffFlux", "flux"]
            // Rubin's psfMag is derived and lacks the negative fluxes, so it never stands in for a lost psfFlux.
            : columns.Find("psfFluxErr") is not null ? direct
            : [.. direct, "flux", .. MagnitudeNames];

        PhotometryColumns? first = null;
        foreach (string name in names)
        {
            if (columns.Find(name) is not { } value)
                continue;
            bool isMagnitude = mag is not null || (flux is null && MagnitudeNames.Contains(name));
            TableColumn? science =
                !isDifference ? null
                : options.ColumnFor(ColumnRole.ScienceFlux) is { } given ? columns.Find(given)
                : columns.Find([.. direct, "flux"]) is { } usual && usual != value ? usual
                : null;
            var found = new PhotometryColumns(value, null, science, isMagnitude);
            found = found with { Error = found.FindError(columns, options) };
            if (found.Error is not null || found.IsRubin)
                return found;
            first ??= found;
        }
        return first;
    }

    /// <summary>
    /// The flags that the convention applies: those that ought to be there, and those that count only if they are.
    /// </summary>
    public (string[] Expected, string[] Optional) UsualFlags()
    {
        string[] own = Science is null ? [Value.Name + "_flag"] : [Value.Name + "_flag", Science.Name + "_flag"];
        if (!IsRubin)
            return ([], [.. own, .. UsualNames.PixelFlags, "catflags", "flags", "flag"]);

        // The alert schema names the science flux's flag after the measurement algorithm.
        bool usesAlertScienceFlux = ColumnFinder.IsNamed(Science ?? Value, "scienceFlux");
        return ([.. own, .. UsualNames.PixelFlags], usesAlertScienceFlux ? ["forced_PsfFlux_flag"] : []);
    }

    private TableColumn? FindError(ColumnFinder columns, CatalogOptions options)
    {
        if ((options.ColumnFor(ColumnRole.MagErr) ?? options.ColumnFor(ColumnRole.FluxErr)) is { } given)
            return columns.Find(given);
        string name = Value.Name,
            kind = IsMagnitude ? "mag" : "flux";
        return columns.Find(name + "Err", name + "Error", name + "Sigma", name + "Unc", "e_" + name, "d" + name)
            ?? (IsRubin ? null : columns.Find(kind + "Err", kind + "Error", "err", "error", "sigma"));
    }
}
