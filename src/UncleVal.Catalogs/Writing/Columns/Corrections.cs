using System.Numerics;
using System.Runtime.CompilerServices;
using UncleVal.LightCurves.Measurements;
using UncleVal.Tables;

namespace UncleVal.Writing.Columns;

/// <summary>Makes the corrected error and the columns that go with it, in the file's own units.</summary>
internal sealed class Corrections(ScoredChannel channel) : IColumnMaker
{
    /// <summary>A factor outside this range is more likely the model's extrapolation than the truth.</summary>
    private const float MinU = 0.1f;
    private const float MaxU = 50;

    private readonly Factors factors = new(channel.Model.Errors!, channel);
    private readonly NumberColumn errors = new(channel.Columns[Quantity.Error]!.Kind);
    private readonly NumberColumn? fluxes = channel.Columns[Quantity.Flux] is { } flux ? new(flux.Kind) : null;
    private readonly NumberColumn? magnitudeErrors = channel.Columns[Quantity.MagnitudeError] is { } error
        ? new(error.Kind)
        : null;
    private readonly ColumnData<bool> flags = new();
    private readonly ColumnData<bool> filled = new();
    private bool[] flagBuffer = [];
    private bool[] filledBuffer = [];
    private int outOfRange;

    public IEnumerable<string> Columns => factors.Columns;

    public bool NeedsLightCurves => channel.Model.NeedsLightCurves;

    public ColumnData[] Make(BoundBatch batch, ScoringTally tally)
    {
        factors.Evaluate(batch, NeedsLightCurves ? batch : new ShownMeasurements(batch));
        ScaleErrors(batch, factors.U);
        tally.AddRemarks(outOfRange, factors.Filled, factors.UnknownVisits);

        List<ColumnData> data = [errors.Data, flags];
        if (fluxes is not null)
            data.Add(ShiftFluxes(batch, fluxes));
        if (magnitudeErrors is not null)
            data.Add(DeriveMagnitudeErrors(batch, magnitudeErrors));
        if (channel.Columns[Quantity.Filled] is not null)
            data.Add(MarkFilled(batch));
        return [.. data];
    }

    /// <summary>Whether each factor rests on a typical value in place of a missing feature.</summary>
    private ColumnData<bool> MarkFilled(BoundBatch batch)
    {
        ReadOnlySpan<float> u = factors.U;
        filled.Values = Buffers.Reserve(ref filledBuffer, u.Length);
        filled.Count = u.Length;
        filledBuffer.AsSpan(0, u.Length).Clear();

        // A whole pipeline cannot count what it fills in, so only a plain model's count of none spares the search.
        bool mayHaveFilled = factors.Filled > 0 || NeedsLightCurves;
        foreach (string feature in mayHaveFilled ? channel.Model.Errors!.FilledColumns : [])
        {
            ReadOnlySpan<float> values = new ShownMeasurements(batch).Values(feature);
            for (int i = 0; i < u.Length; i++)
                filledBuffer[i] |= !float.IsFinite(values[i]) && float.IsFinite(u[i]);
        }
        return filled;
    }

    /// <summary>
    /// A relative error is the same in any unit, so u multiplies the stored one, magnitudes included.
    /// </summary>
    private void ScaleErrors(BoundBatch batch, ReadOnlySpan<float> u)
    {
        errors.Reset(u.Length);
        flags.Values = Buffers.Reserve(ref flagBuffer, u.Length);
        flags.Count = u.Length;
        flagBuffer.AsSpan(0, u.Length).Clear();
        outOfRange = 0;

        TypedColumn stored = batch.PerMeasurement(channel.Catalog.Roles.Error);
        bool isSingle = stored.Data is ColumnData<float>;
        int done = isSingle && errors.Data is ColumnData<float> singles ? Scale(u, stored.Floats(), singles.Values) : 0;
        if (done < u.Length)
            ScaleEach(u, isSingle ? null : stored.Doubles(), stored.Floats(), done, u.Length);
    }

    /// <summary>Does whole vectors, and returns how many values that was.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Scale(ReadOnlySpan<float> u, float[] stored, float[] corrected)
    {
        Vector<float> lowest = new(MinU);
        Vector<float> highest = new(MaxU);
        int i = 0;
        for (; i + Vector<float>.Count <= u.Length; i += Vector<float>.Count)
        {
            var block = new Vector<float>(u[i..]);
            if (Vector.GreaterThanOrEqualAll(block, lowest) && Vector.LessThanOrEqualAll(block, highest))
                (block * new Vector<float>(stored, i)).CopyTo(corrected, i);
            else
                ScaleEach(u, null, stored, i, i + Vector<float>.Count);
        }
        return i;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScaleEach(ReadOnlySpan<float> u, double[]? doubles, float[] singles, int start, int end)
    {
        for (int i = start; i < end; i++)
        {
            bool isSet = errors.Set(i, u[i] * (doubles is null ? singles[i] : doubles[i]));
            flagBuffer[i] = !(isSet && u[i] is >= MinU and <= MaxU);
            outOfRange += isSet && flagBuffer[i] ? 1 : 0;
        }
    }

    /// <summary>The flux plus s·u·err. As a magnitude it is null where that is not positive.</summary>
    private ColumnData ShiftFluxes(BoundBatch batch, NumberColumn shifted)
    {
        var stored = new StoredUnits(batch);
        float[] flux = batch.Flux();
        float[] error = batch.FluxErr();
        ReadOnlySpan<float> u = factors.U;
        ReadOnlySpan<float> shift = factors.Shift;
        shifted.Reset(u.Length);
        for (int i = 0; i < u.Length; i++)
            shifted.Set(i, stored.Value(i, flux[i] + ((double)shift[i] * u[i] * error[i])));
        return shifted.Data;
    }

    /// <summary>Half the span in magnitude of flux ± corrected error, or null where that reaches zero flux.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ColumnData DeriveMagnitudeErrors(BoundBatch batch, NumberColumn derived)
    {
        float[] flux = batch.Flux();
        float[] error = batch.FluxErr();
        ReadOnlySpan<float> u = factors.U;
        derived.Reset(u.Length);
        for (int i = 0; i < u.Length; i++)
        {
            double corrected = (double)u[i] * error[i];
            double lower = flux[i] - corrected;
            derived.Set(i, lower > 0 ? 1.25 * Math.Log10((flux[i] + corrected) / lower) : double.NaN);
        }
        return derived.Data;
    }
}
