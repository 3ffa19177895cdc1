using UncleVal.LightCurves.Measurements;
using UncleVal.Photometry;

namespace UncleVal.Writing.Columns;

/// <summary>
/// A batch as the input of an error model. A column that the batch's channel lacks reads as NaN, as in the light-curve
/// view.
/// </summary>
/// <param name="batch">The batch.</param>
/// <param name="flux">Stands in for its fluxes, unless it is null.</param>
/// <param name="fluxErr">Stands in for their errors, unless it is null.</param>
internal sealed class ShownMeasurements(BoundBatch batch, float[]? flux = null, float[]? fluxErr = null) : IMeasurements
{
    public int Count => batch.Count;

    public IReadOnlyList<string> BandNames => batch.BandNames;

    public ReadOnlySpan<int> Bands => batch.Bands;

    public ReadOnlySpan<float> Values(string column) =>
        column switch
        {
            LightCurveColumns.Flux when flux is not null => flux.AsSpan(0, Count),
            LightCurveColumns.FluxErr when fluxErr is not null => fluxErr.AsSpan(0, Count),
            _ when !batch.Binding.Catalog.Fields.Has(column) => Missing(),
            _ => batch.Values(column),
        };

    private ReadOnlySpan<float> Missing()
    {
        if (!batch.IsCached(nameof(Missing), Count, out float[] values))
            Array.Fill(values, float.NaN);
        return values.AsSpan(0, Count);
    }
}
