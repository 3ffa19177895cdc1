using UncleVal.LightCurves.Measurements;
using UncleVal.Photometry;
using UncleVal.Tables;
using static UncleVal.LightCurveColumns;

namespace UncleVal.Writing.Columns;

/// <summary>Gets each batch's factors u from a model, visit scales included. It is for one thread.</summary>
internal sealed class Factors(IErrorModel model, ScoredChannel channel)
{
    private readonly string[] keyColumns = [.. (model.VisitScales?.Columns ?? []).Where(channel.Catalog.Fields.Has)];
    private float[] u = [];
    private float[] shift = [];
    private int count;

    /// <summary>The columns of the light-curve view that must be bound.</summary>
    public IEnumerable<string> Columns => model.Columns.Union(keyColumns);

    public Span<float> U => u.AsSpan(0, count);

    /// <summary>The shift of the flux in units of the corrected error, if the model has one.</summary>
    public Span<float> Shift => shift.AsSpan(0, count);

    /// <summary>The last batch's measurements in which a missing feature value was filled in.</summary>
    public int Filled { get; private set; }

    /// <summary>The last batch's measurements on visits that have no scale.</summary>
    public int UnknownVisits { get; private set; }

    /// <summary>Fills <see cref="U"/>, which is NaN for a measurement that is not selected.</summary>
    /// <param name="batch">The rows.</param>
    /// <param name="measurements">What the model is shown of them.</param>
    public void Evaluate(BoundBatch batch, IMeasurements measurements)
    {
        count = batch.Count;
        Buffers.Reserve(ref u, count);
        Buffers.Reserve(ref shift, count);
        Filled = 0;
        UnknownVisits = 0;
        if (count == 0)
            return;

        Filled = model.Evaluate(measurements, U, Shift);
        Selection.Clear(batch, U, float.NaN);
        if (model.VisitScales is { } scales)
            UnknownVisits = scales.Apply(measurements, KeysOf(batch, keyColumns), U);
    }

    /// <summary>What tells the visits of a batch that was bound with these columns.</summary>
    public static ExposureKeys KeysOf(BoundBatch batch, string[] keyColumns) =>
        new()
        {
            Visits = keyColumns.Contains(Visit) ? batch.Visits : [],
            Mjd = keyColumns.Contains(Mjd) ? batch.Mjd : [],
            Detectors = keyColumns.Contains(Detector) ? batch.Values(Detector) : [],
            Ra = keyColumns.Contains(Ra) ? batch.Values(Ra) : [],
            Dec = keyColumns.Contains(Dec) ? batch.Values(Dec) : [],
        };
}
