using Microsoft.ML;
using UncleVal.Calibration;
using UncleVal.Fitting;
using UncleVal.Rows;
using UncleVal.Stages.Variability;

namespace UncleVal;

/// <summary>The constant light curves of one band and one split that pass the cuts.</summary>
public sealed class TrainableCount
{
    internal TrainableCount(string band, DataSplit split, CurveCount trainable, CurveCount otherConstant)
    {
        Band = band;
        Split = split;
        ConstantLightCurves = trainable.LightCurves + otherConstant.LightCurves;
        ConstantMeasurements = trainable.Measurements + otherConstant.Measurements;
        LightCurves = trainable.LightCurves;
        Measurements = trainable.Measurements;
    }

    /// <summary>The band.</summary>
    public string Band { get; }

    /// <summary>The split.</summary>
    public DataSplit Split { get; }

    /// <summary>The constant curves, of any length.</summary>
    public long ConstantLightCurves { get; }

    /// <summary>Their usable measurements.</summary>
    public long ConstantMeasurements { get; }

    /// <summary>Those of the constant curves that are long enough for the loss.</summary>
    public long LightCurves { get; }

    /// <summary>Their usable measurements.</summary>
    public long Measurements { get; }
}

/// <summary>Streams a view to count what training could use.</summary>
internal static class TrainableCounts
{
    public static TrainableCount[] Read(IDataView data, UncleCalibrateOptions options)
    {
        data.Schema.Curve(options.InputColumns.Flux);
        var cuts = new CurveCuts(options.Cuts, data.Schema, options.VariabilityFilter);
        string[] columns = [.. cuts.Columns, .. Detectors.OptionalColumns(data.Schema, options.VariabilityFilter)];
        var reader = new LightCurveReader(data.Schema, options.InputColumns, columns, cuts.NeedsVisits);
        var judged = new JudgedCurves(data, options.InputColumns, cuts.Select(reader, _ => true))
        {
            Filter = options.VariabilityFilter,
            Thresholds = options.ClassicThresholds,
            Cluster = options.Cluster,
        };

        var bands = new BandSet();
        int shortest = TrainingSelection.MinCurveLength(options);
        var scan = new CurveScan("Counting constant stars", options.Progress, options.CancellationToken);
        Tally[] shares = judged.Run(
            scan,
            () => new Tally(),
            (tally, curve) =>
            {
                bands.Add(curve.Band);
                bool trains = curve.Count >= shortest && !MinimumData.IsFlat(curve);
                if (!curve.IsVariable)
                    tally.Add(Key(curve.Band, options.Splits.SplitOf(curve.Id), trains), 1, curve.Count);
            }
        );
        var counts = Tally.Sum(shares, options.Cluster);

        List<TrainableCount> result = [];
        foreach (string band in bands.Finish(options.Cluster))
        {
            foreach (DataSplit split in new[] { DataSplit.Train, DataSplit.Validation, DataSplit.Test })
            {
                CurveCount trainable = counts[Key(band, split, trains: true)];
                CurveCount others = counts[Key(band, split, trains: false)];
                result.Add(new TrainableCount(band, split, trainable, others));
            }
        }
        return [.. result];
    }

    private static string Key(string band, DataSplit split, bool trains) =>
        (char)('0' + ((int)split * 2) + (trains ? 1 : 0)) + band;
}
