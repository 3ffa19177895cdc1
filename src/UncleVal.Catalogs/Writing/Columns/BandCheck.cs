using UncleVal.Layouts;
using UncleVal.LightCurves.Measurements;
using UncleVal.Models;

namespace UncleVal.Writing.Columns;

/// <summary>
/// Refuses a segment that has a band which the model does not know. Training never sees a band whose measurements are
/// all flagged, so only a usable measurement makes it an error.
/// </summary>
internal sealed class BandCheck(IReadOnlyList<string> known, CatalogFile file, int segment)
{
    private bool isDone;

    public void Inspect(BoundBatch batch)
    {
        if (isDone || !UnknownBands(batch).Any(code => batch.Bands.Contains(code)))
            return;

        // Scoring otherwise has no use for the flags, so they are read in a pass of their own.
        TableBinding withFlags = batch.Binding.Catalog.Bind(file, batch.Binding.Table, [], forLightCurves: true);
        foreach (BoundBatch rows in withFlags.Read(segment))
            RequireKnownOrUnusable(rows);
        isDone = true;
    }

    private IEnumerable<int> UnknownBands(BoundBatch batch)
    {
        Catalog catalog = batch.Binding.Catalog;
        IReadOnlyList<string> names = batch.BandNames;
        return Enumerable
            .Range(0, names.Count)
            .Where(code => !known.Contains(names[code]) && Selection.Includes(catalog, names[code]));
    }

    private void RequireKnownOrUnusable(BoundBatch batch)
    {
        int[] unknown = [.. UnknownBands(batch)];
        ReadOnlySpan<int> bands = batch.Bands;
        ReadOnlySpan<bool> usable = batch.Usable;
        for (int i = 0; i < bands.Length; i++)
        {
            if (usable[i] && unknown.Contains(bands[i]))
            {
                throw new UncleValException(
                    $"'{batch.Binding.Table.Name}' cannot be scored. "
                        + $"{UnknownBand.Error(batch.BandNames[bands[i]], known).Message} "
                        + $"With CatalogOptions.Bands = {string.Join(',', known)} its measurements are kept but not "
                        + "corrected."
                );
            }
        }
    }
}
