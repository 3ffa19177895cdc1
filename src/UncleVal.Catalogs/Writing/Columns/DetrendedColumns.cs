using System.Runtime.CompilerServices;
using UncleVal.LightCurves.Measurements;
using UncleVal.Noise;
using UncleVal.Tables;

namespace UncleVal.Writing.Columns;

/// <summary>Gives the detrended values of a segment's batches in order.</summary>
internal delegate void DetrendedSource(BoundBatch batch, Span<DetrendedValue> values);

/// <summary>Makes the detrended value, its errors and its residual, in the file's own units.</summary>
internal sealed class DetrendedColumns : IColumnMaker
{
    private readonly ScoringModel model;
    private readonly DetrendedSource source;
    private readonly Factors? factors;

    /// <summary>The value, its error, and then the white error and the residual if the model knows them.</summary>
    private readonly NumberColumn[] columns;

    private DetrendedValue[] buffer = [];
    private float[] shownFlux = [];
    private float[] shownError = [];

    /// <param name="channel">A channel whose model has <see cref="ScoringModel.Curves"/>.</param>
    /// <param name="grouped">The segment's results, or null where every batch holds whole light curves.</param>
    public DetrendedColumns(ScoredChannel channel, DetrendedSource? grouped)
    {
        model = channel.Model;
        factors = model.Errors is null ? null : new Factors(model.Errors, channel);
        columns = [.. channel.Columns.Columns.Select(column => new NumberColumn(column.Kind))];
        Columns = factors?.Columns ?? [];
        NeedsLightCurves = grouped is null;
        if (grouped is not null)
        {
            source = grouped;
            return;
        }

        var runner = new CurveRunner(model.Curves!, model.Catalog);
        Columns = Columns.Union(runner.Columns);
        source = (batch, values) => runner.Run(batch, batch.Usable, values);
    }

    public IEnumerable<string> Columns { get; }

    public bool NeedsLightCurves { get; }

    public ColumnData[] Make(BoundBatch batch, ScoringTally tally)
    {
        Span<DetrendedValue> values = Buffers.Reserve(ref buffer, batch.Count).AsSpan(0, batch.Count);
        source(batch, values);
        Selection.Clear(batch, values, DetrendedValue.None);
        if (factors is not null)
            Calibrate(factors, batch, values);

        int unknownVisits = 0;
        foreach (ref DetrendedValue value in values)
            unknownVisits += value.IsOnUnknownVisit ? 1 : 0;
        tally.AddRemarks(outOfRange: 0, factors?.Filled ?? 0, Math.Max(unknownVisits, factors?.UnknownVisits ?? 0));
        Store(new StoredUnits(batch), values);
        return Array.ConvertAll(columns, column => column.Data);
    }

    /// <summary>Applies the calibration that follows the detrending.</summary>
    private void Calibrate(Factors calibration, BoundBatch batch, Span<DetrendedValue> values)
    {
        Buffers.Reserve(ref shownFlux, values.Length);
        Buffers.Reserve(ref shownError, values.Length);
        for (int i = 0; i < values.Length; i++)
        {
            shownFlux[i] = values[i].Flux;
            shownError[i] = values[i].Error;
        }

        calibration.Evaluate(batch, new ShownMeasurements(batch, shownFlux, shownError));
        for (int i = 0; i < values.Length; i++)
        {
            float u = calibration.U[i];
            float error = u * values[i].Error;
            float shift = model.Errors!.ShiftsFlux ? calibration.Shift[i] : 0;
            values[i] = values[i] with
            {
                Flux = shift == 0 ? values[i].Flux : values[i].Flux + (shift * error),
                Error = error,
                WhiteError = u * values[i].WhiteError,
                Residual = (values[i].Residual / u) + shift,
            };
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Store(StoredUnits units, ReadOnlySpan<DetrendedValue> values)
    {
        foreach (NumberColumn column in columns)
            column.Reset(values.Length);
        bool knowsWhiteNoise = model.Curves!.KnowsWhiteNoise;
        for (int i = 0; i < values.Length; i++)
        {
            DetrendedValue value = values[i];
            double error = units.Error(i, value.Flux, value.Error);
            columns[0].Set(i, units.Value(i, value.Flux));
            columns[1].Set(i, error);
            if (!knowsWhiteNoise)
                continue;
            columns[2].Set(i, error * (value.WhiteError / value.Error));
            columns[3].Set(i, units.Residual(value.Flux, value.Error, value.Residual));
        }
    }
}
