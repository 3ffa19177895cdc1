using System.Runtime.CompilerServices;
using UncleVal.LightCurves.Measurements;
using UncleVal.Tables;

namespace UncleVal.Writing.Columns;

/// <summary>Gives the detrended fluxes and errors, in nJy, of a segment's batches in order.</summary>
internal delegate void DetrendedSource(BoundBatch batch, Span<float> flux, Span<float> fluxErr);

/// <summary>Makes the detrended value and its error, in the file's own units.</summary>
internal sealed class DetrendedColumns : IColumnMaker
{
    private readonly ScoringModel model;
    private readonly DetrendedSource source;
    private readonly Factors? factors;
    private readonly NumberColumn values;
    private readonly NumberColumn errors;
    private float[] fluxBuffer = [];
    private float[] errorBuffer = [];

    /// <param name="channel">A channel whose model has <see cref="ScoringModel.Curves"/>.</param>
    /// <param name="grouped">The segment's results, or null where every batch holds whole light curves.</param>
    public DetrendedColumns(ScoredChannel channel, DetrendedSource? grouped)
    {
        model = channel.Model;
        factors = model.Errors is null ? null : new Factors(model.Errors, channel);
        values = new NumberColumn(channel.Columns[Quantity.Flux]!.Kind);
        errors = new NumberColumn(channel.Columns[Quantity.Error]!.Kind);
        Columns = factors?.Columns ?? [];
        NeedsLightCurves = grouped is null;
        if (grouped is not null)
        {
            source = grouped;
            return;
        }

        var runner = new CurveRunner(model.Curves!, model.Catalog);
        Columns = Columns.Union(runner.Columns);
        source = (batch, flux, fluxErr) => runner.Run(batch, batch.Usable, flux, fluxErr);
    }

    public IEnumerable<string> Columns { get; }

    public bool NeedsLightCurves { get; }

    public ColumnData[] Make(BoundBatch batch, ScoringTally tally)
    {
        Span<float> flux = Buffers.Reserve(ref fluxBuffer, batch.Count).AsSpan(0, batch.Count);
        Span<float> fluxErr = Buffers.Reserve(ref errorBuffer, batch.Count).AsSpan(0, batch.Count);
        source(batch, flux, fluxErr);
        Selection.Clear(batch, flux, float.NaN);
        Selection.Clear(batch, fluxErr, float.NaN);
        if (factors is not null)
        {
            factors.Evaluate(batch, new ShownMeasurements(batch, fluxBuffer, errorBuffer));
            Calibrate(factors, flux, fluxErr);
            tally.AddRemarks(outOfRange: 0, factors.Filled, factors.UnknownVisits);
        }

        Store(new StoredUnits(batch), flux, fluxErr);
        return [values.Data, errors.Data];
    }

    private void Calibrate(Factors evaluated, Span<float> flux, Span<float> fluxErr)
    {
        ReadOnlySpan<float> u = evaluated.U;
        for (int i = 0; i < u.Length; i++)
            fluxErr[i] *= u[i];
        if (!model.Errors!.ShiftsFlux)
            return;
        ReadOnlySpan<float> shift = evaluated.Shift;
        for (int i = 0; i < shift.Length; i++)
            flux[i] += shift[i] * fluxErr[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Store(StoredUnits units, ReadOnlySpan<float> flux, ReadOnlySpan<float> fluxErr)
    {
        values.Reset(flux.Length);
        errors.Reset(flux.Length);
        for (int i = 0; i < flux.Length; i++)
        {
            values.Set(i, units.Value(i, flux[i]));
            errors.Set(i, units.Error(i, flux[i], fluxErr[i]));
        }
    }
}
