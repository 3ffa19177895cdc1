using UncleVal.Scaling;
using UncleVal.Statistics;

namespace UncleVal.Applicability;

/// <summary>
/// Compares one column of a sample with its ranges in training, each measurement with the range of those like it. Only
/// a majority far outside counts, so a catalog may be any part of the training one: one band, night, star or detector.
/// </summary>
internal sealed class RangeComparison
{
    /// <summary>A band is also judged by itself when the sample has this many of its measurements.</summary>
    private const int MinBandMeasurements = 100;

    /// <summary>Fluxes mostly below this share of their errors are in another unit than those.</summary>
    private const float MinNoise = 0.02f;

    /// <summary>With fewer measurements, most might be so small by chance.</summary>
    private const int MinNoiseMeasurements = 10;

    /// <summary>The share at each end of the catalog's values that a message leaves out.</summary>
    private const double Trimmed = 0.05;

    private readonly List<Compared> compared;

    private RangeComparison(string column, string? band, List<Compared> compared)
    {
        Column = column;
        Band = band;
        this.compared = compared;
    }

    public string Column { get; }

    /// <summary>The only band that is outside, or null if the catalog as a whole is.</summary>
    public string? Band { get; }

    public IEnumerable<SampledMeasurement> Measurements => compared.Select(item => item.Measurement);

    public double Low => Quantile(item => item.Value, Trimmed);

    public double High => Quantile(item => item.Value, 1 - Trimmed);

    public double TrainingLow => compared.Min(item => item.Training.Low);

    public double TrainingHigh => compared.Max(item => item.Training.High);

    /// <summary>How many times the training value the typical value is.</summary>
    public double Ratio => Quantile(item => item.Value / item.Training.Median, 0.5);

    private bool IsMostlyOutside => 2 * compared.Count(item => item.IsOutside) > compared.Count;

    /// <summary>The comparison if the column is outside its ranges, and otherwise null.</summary>
    public static RangeComparison? Outside(MeasurementSample sample, string column, IReadOnlyList<ValueRange> ranges)
    {
        List<Compared> all = [];
        List<RangeComparison> bands = [];
        foreach (IGrouping<string, SampledMeasurement> band in sample.Measurements.GroupBy(item => item.Band))
        {
            ValueRange[] own =
            [
                .. ranges.Where(range => range.Column == column && (range.Band ?? band.Key) == band.Key),
            ];
            if (own.Length == 0)
                continue;
            List<Compared> compared = Compare(sample, band, own);
            all.AddRange(compared);
            if (compared.Count >= MinBandMeasurements)
                bands.Add(new RangeComparison(column, band.Key, compared));
        }

        var whole = new RangeComparison(column, band: null, all);
        return whole.IsMostlyOutside ? whole : bands.Where(band => band.IsMostlyOutside).MinBy(band => band.Band);
    }

    private static List<Compared> Compare(
        MeasurementSample sample,
        IEnumerable<SampledMeasurement> measurements,
        ValueRange[] ranges
    )
    {
        string column = ranges[0].Column;
        int place = sample.IndexOf(column);
        bool isBrightness = column == sample.BrightnessColumn;
        bool judgesNoise = column == LightCurveColumns.Flux && sample.Measurements.Count >= MinNoiseMeasurements;
        var limitsOfBin = new Limits?[ValueRange.MaxSignalBin + 1];
        List<Compared> compared = [];
        foreach (SampledMeasurement measurement in measurements)
        {
            float value = measurement.Values[place];
            if (!float.IsFinite(value))
                continue;
            int bin = column == LightCurveColumns.FluxErr ? measurement.SignalBin : 0;
            Limits limits = limitsOfBin[bin] ??= LimitsOf(ranges, bin);

            // Noise takes the flux of an undetected source to zero and below, but seldom very close to zero.
            float detectable = isBrightness ? Math.Max(value, measurement.FluxErr) : value;
            bool lacksNoise = judgesNoise && Math.Abs(value) < MinNoise * measurement.FluxErr;
            bool isOutside = detectable < limits.Low || value > limits.High || lacksNoise;
            compared.Add(new Compared(measurement, value, limits.Training, isOutside));
        }
        return compared;
    }

    /// <summary>The range of the nearest bin and its neighbours, with a margin.</summary>
    private static Limits LimitsOf(ValueRange[] ranges, int bin)
    {
        ValueRange nearest = ranges.OrderBy(range => Math.Abs(range.SignalBin - bin)).First();
        ValueRange[] near = Array.FindAll(ranges, range => Math.Abs(range.SignalBin - nearest.SignalBin) <= 1);
        float low = near.Min(range => range.Low);
        float high = near.Max(range => range.High);
        if (MarginFactorOf(nearest.Column) is not { } factor)
        {
            // A column that hardly varied in training gives no measure of what is far.
            float width = high > low ? high - low : float.PositiveInfinity;
            return new Limits(nearest, low - width, high + width);
        }

        // Stars brighter than any in training have larger errors too, and are left to the comparison of the flux.
        bool isBrighter = ranges.All(range => range.SignalBin < bin);
        float upper = isBrighter ? float.PositiveInfinity : Math.Max(high * factor, high / factor);
        return new Limits(nearest, Math.Min(low / factor, low * factor), upper);
    }

    /// <summary>
    /// The factor by which another field or season of one survey may pass the training range. Null for a column that is
    /// no positive quantity, whose margin is the width of its range.
    /// </summary>
    private static float? MarginFactorOf(string column) =>
        column switch
        {
            LightCurveColumns.Flux or LightCurveColumns.ScienceFlux => 10,
            LightCurveColumns.FluxErr or LightCurveColumns.SkyBg => 3,
            LightCurveColumns.Seeing => 1.3f,
            LightCurveColumns.ExpTime => 1.5f,
            _ => Feature.Other(column).Stretch == Stretch.Log ? 2 : null,
        };

    private double Quantile(Func<Compared, float> valueOf, double probability) =>
        Median.Quantile([.. compared.Select(valueOf)], probability);

    private sealed record Limits(ValueRange Training, float Low, float High);

    private sealed record Compared(SampledMeasurement Measurement, float Value, ValueRange Training, bool IsOutside);
}
