using System.Runtime.CompilerServices;
using UncleVal.LightCurves.Grouping;
using UncleVal.LightCurves.Measurements;
using UncleVal.Noise;
using UncleVal.Photometry;
using UncleVal.Splits;
using UncleVal.Tables;
using static UncleVal.LightCurveColumns;

namespace UncleVal.Writing.Columns;

/// <summary>
/// Shows a model each light curve of a batch that holds whole curves, and puts the results in the batch's order. It is
/// for one thread.
/// </summary>
internal sealed class CurveRunner
{
    private readonly ICurveModel model;
    private readonly Catalog catalog;
    private readonly LightCurve curve;
    private readonly CurveOrder order = new();

    /// <summary>For each of the curve's numeric columns, its value for each curve or for each measurement.</summary>
    private readonly float[][] values;
    private readonly bool[] isOfObjects;
    private readonly bool hasPositions;
    private int[] objectRows = [];
    private bool[] curveUsable = [];
    private DetrendedValue[] curveResults = [];

    public CurveRunner(ICurveModel model, Catalog catalog)
    {
        this.model = model;
        this.catalog = catalog;
        string[] always = [Flux, FluxErr, ScienceFlux];
        Columns = [.. always.Union(model.Columns).Where(catalog.Fields.Has)];
        curve = new LightCurve([.. Columns.Except([Visit, Mjd, Ra, Dec])])
        {
            HasVisits = Columns.Contains(Visit),
            HasTimes = Columns.Contains(Mjd),
        };
        hasPositions = Columns.Contains(Ra) && Columns.Contains(Dec);
        values = [.. curve.Columns.Select(_ => Array.Empty<float>())];
        isOfObjects = [.. curve.Columns.Select(name => catalog.Fields[name].OfRows is not null)];
    }

    /// <summary>The columns of the light-curve view that a batch must have.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>Writes each measurement's new value, which is none if it has no band.</summary>
    public void Run(MeasurementBatch batch, ReadOnlySpan<bool> usable, Span<DetrendedValue> results) =>
        Run(Arrange(batch), usable, [], results);

    /// <summary>Every measurement that has a band, as light curves. It holds until the next call.</summary>
    public CurveOrder Arrange(MeasurementBatch batch) => order.Arrange(batch, keepAll: true);

    /// <summary>Writes each measurement's new value, which is none if it is in no curve.</summary>
    /// <param name="curves">The batch.</param>
    /// <param name="usable">Whether each measurement is in the light-curve view.</param>
    /// <param name="wanted">Whose results are needed, or empty for all. A curve with none of them is skipped.</param>
    /// <param name="results">Receives the values.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(
        CurveOrder curves,
        ReadOnlySpan<bool> usable,
        ReadOnlySpan<bool> wanted,
        Span<DetrendedValue> results
    )
    {
        results.Fill(DetrendedValue.None);
        if (curves.Count == 0)
            return;

        FindObjectRows(curves, usable);
        GatherColumns(curves);
        MeasurementBatch batch = curves.Batch;
        ReadOnlySpan<long> keys = batch.Keys;
        ReadOnlySpan<long> visits = curve.HasVisits ? batch.Visits : [];
        ReadOnlySpan<double> times = curve.HasTimes ? batch.Mjd : [];
        ReadOnlySpan<double> ra = hasPositions ? batch.Ra : [];
        ReadOnlySpan<double> dec = hasPositions ? batch.Dec : [];
        for (int number = 0; number < curves.Count; number++)
        {
            ReadOnlySpan<int> indices = IndicesOf(curves, number);
            curve.Band = batch.BandNames[curves.Bands[number]];
            if (!Selection.Includes(catalog, curve.Band) || (!wanted.IsEmpty && FirstOf(indices, wanted) < 0))
                continue;

            int row = objectRows[number];
            curve.Id = catalog.Roles.HasTextIds ? new ObjectKey(0, batch.IdText(row)) : new ObjectKey(keys[row]);
            curve.Ra = hasPositions ? ra[row] : double.NaN;
            curve.Dec = hasPositions ? dec[row] : double.NaN;
            FillColumns(number, curves.Starts[number], indices.Length);
            if (curve.HasVisits)
                Gather.Into(visits, indices, curve.Visits);
            if (curve.HasTimes)
                Gather.Into(times, indices, curve.Mjd);
            Apply(indices, usable, results);
        }
    }

    private static ReadOnlySpan<int> IndicesOf(CurveOrder curves, int number) =>
        curves.Indices[curves.Starts[number]..curves.Starts[number + 1]];

    /// <summary>The first of the indices at which the mask is set, or −1.</summary>
    private static int FirstOf(ReadOnlySpan<int> indices, ReadOnlySpan<bool> mask)
    {
        foreach (int index in indices)
        {
            if (mask[index])
                return index;
        }
        return -1;
    }

    /// <summary>In a flat table the light-curve view takes an object's values from its first usable row.</summary>
    private void FindObjectRows(CurveOrder curves, ReadOnlySpan<bool> usable)
    {
        curves.Rows.CopyTo(Buffers.Reserve(ref objectRows, curves.Count));
        if (curves.Batch.Offsets is not null)
            return;
        for (int number = 0; number < curves.Count; number++)
        {
            if (FirstOf(IndicesOf(curves, number), usable) is >= 0 and int first)
                objectRows[number] = first;
        }
    }

    private void GatherColumns(CurveOrder curves)
    {
        MeasurementBatch batch = curves.Batch;
        ReadOnlySpan<int> indices = curves.Indices;
        for (int column = 0; column < values.Length; column++)
        {
            string name = curve.Columns[column];
            float[] target = Buffers.Reserve(ref values[column], indices.Length);
            if (isOfObjects[column])
            {
                batch.ObjectValues(name, objectRows.AsSpan(0, curves.Count), curves.Bands, target);
            }
            else if (name == Detector)
            {
                ReadOnlySpan<long> detectors = batch.Detectors;
                for (int i = 0; i < indices.Length; i++)
                    target[i] = detectors[indices[i]];
            }
            else
            {
                Gather.Into(batch.Values(name), indices, target);
            }
        }
    }

    private void FillColumns(int number, int start, int length)
    {
        curve.Reset(length);
        for (int column = 0; column < values.Length; column++)
        {
            if (isOfObjects[column])
                curve.Column(column).Fill(values[column][number]);
            else
                values[column].AsSpan(start, length).CopyTo(curve.Column(column));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply(ReadOnlySpan<int> indices, ReadOnlySpan<bool> usable, Span<DetrendedValue> results)
    {
        int length = indices.Length;
        Span<bool> mask = Buffers.Reserve(ref curveUsable, length).AsSpan(0, length);
        Span<DetrendedValue> own = Buffers.Reserve(ref curveResults, length).AsSpan(0, length);
        Gather.Into(usable, indices, mask);
        model.Apply(curve, mask.Contains(false) ? mask : [], own);
        for (int i = 0; i < length; i++)
            results[indices[i]] = own[i];
    }
}
