using UncleVal.Tables;

namespace UncleVal.Conventions;

/// <summary>
/// The columns of an object's property: one for each band, as in <c>r_psfMag</c>, or one for all bands.
/// </summary>
/// <param name="ByBand">The column of each band.</param>
/// <param name="ForAllBands">The column of every other band, if there is one.</param>
/// <param name="IsFlux">Whether the columns hold fluxes from which a magnitude is taken.</param>
internal sealed record ObjectProperty(
    IReadOnlyDictionary<string, TableColumn> ByBand,
    TableColumn? ForAllBands,
    bool IsFlux = false
)
{
    private const int MaxBandNameLength = 4;

    public IEnumerable<TableColumn> Columns => ForAllBands is null ? ByBand.Values : ByBand.Values.Append(ForAllBands);

    public static ObjectProperty Single(TableColumn column) => new(new Dictionary<string, TableColumn>(), column);

    /// <summary>
    /// An alert's own <c>extendedness</c> describes one detection, so it is left out when <paramref name="areAlerts"/>.
    /// </summary>
    public static ObjectProperty? Extendedness(ColumnFinder columns, bool areAlerts) =>
        PerBand(columns, "extendedness", isFlux: false)
        ?? ForAll(areAlerts ? null : columns.Find("extendedness", "refExtendedness"));

    /// <summary>
    /// In a table of measurements a plain <c>mag</c> is a measurement's, so it is left out when
    /// <paramref name="isFlat"/>.
    /// </summary>
    public static ObjectProperty? Magnitude(ColumnFinder columns, bool isFlat) =>
        PerBand(columns, "psfMag", isFlux: false)
        ?? PerBand(columns, "scienceFluxMean", isFlux: true)
        ?? PerBand(columns, "TOTFluxMean", isFlux: true)
        ?? PerBand(columns, "psfFlux", isFlux: true)
        ?? ForAll(columns.Find("objectMag"))
        ?? (
            isFlat
                ? null
                : PerBand(columns, "mag", isFlux: false)
                    ?? ForAll(columns.Find("psfMag", "magnitude", "mag", "meanMag"))
        );

    public TableColumn? In(string? band) =>
        band is not null && ByBand.TryGetValue(band, out TableColumn? column) ? column : ForAllBands;

    private static ObjectProperty? ForAll(TableColumn? column) => column is null ? null : Single(column);

    private static ObjectProperty? PerBand(ColumnFinder columns, string suffix, bool isFlux)
    {
        var byBand = new Dictionary<string, TableColumn>(StringComparer.OrdinalIgnoreCase);
        foreach (TableColumn column in columns.Columns)
        {
            string name = columns.NameOf(column);
            if (!name.EndsWith(suffix, StringComparison.OrdinalIgnoreCase))
                continue;
            string prefix = name[..^suffix.Length];
            string band =
                prefix.Length == 1 ? prefix
                : prefix.EndsWith('_') ? prefix[..^1]
                : "";
            if (band.Length is > 0 and <= MaxBandNameLength && !band.Contains('_', StringComparison.Ordinal))
                byBand.TryAdd(band, column);
        }
        return byBand.Count > 0 ? new ObjectProperty(byBand, null, isFlux) : null;
    }
}
