using UncleVal.LightCurves.Measurements;

namespace UncleVal.Writing.Columns;

/// <summary>The bands and the region that the user chose. Measurements outside them get no new values.</summary>
internal static class Selection
{
    public static bool Includes(Catalog catalog, string band) => catalog.SelectedBands?.Contains(band) ?? true;

    /// <summary>Writes <paramref name="blank"/> over the value of each measurement that is not selected.</summary>
    public static void Clear<T>(BoundBatch batch, Span<T> values, T blank)
    {
        Catalog catalog = batch.Binding.Catalog;
        if (catalog.SelectedBands is null && catalog.Options.Region is null)
            return;

        bool[] keepByCodePlusOne =
        [
            catalog.SelectedBands is null,
            .. batch.BandNames.Select(band => Includes(catalog, band)),
        ];
        ReadOnlySpan<bool> selected = batch.Selected;
        ReadOnlySpan<int> rows = batch.Rows;
        ReadOnlySpan<int> bands = batch.Bands;
        for (int i = 0; i < values.Length; i++)
        {
            if (!selected[rows[i]] || !keepByCodePlusOne[bands[i] + 1])
                values[i] = blank;
        }
    }
}
