using Microsoft.ML;
using UncleVal.Calibration;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Variability;

namespace UncleVal;

/// <summary>The constant light curves of one band and one split that pass the cuts.</summary>
public sealed class TrainableCount
{
    internal TrainableCount(string band, DataSplit split, CurveCount constant, CurveCount trainable) =>
        (Band, Split, ConstantLightCurves, ConstantMeasurements, LightCurves, Measurements) = (
            band,
            split,
            constant.LightCurves,
            constant.Measurements,
            trainable.LightCurves,
            trainable.Measurements
        );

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
        var cuts = new CurveCuts(options.Cuts, data.Schema);
        var scan = new CurveScan(Detectors.Stage, options.Progress, options.CancellationToken);
        IVariabilityDetector? detector = Detectors.Fit(
            data,
            options.InputColumns,
            options.VariabilityFilter,
            options.ClassicThresholds,
            scan,
            options.Cluster
        );

        var reader = new LightCurveReader(
            data.Schema,
            options.InputColumns,
            [.. cuts.Columns, .. detector?.Columns ?? []],
            cuts.NeedsVisits
        );
        var judged = new JudgedCurves(reader, detector);
        var bands = new BandSet();
        int shortest = TrainingSelection.ShortestCurve(options);
        var counts = Tally.Sum((scan with { Stage = "Counting constant stars" }).Run(data, reader, (row, moveNext) =>
            {
                var tally = new Tally();
                foreach (LightCurve curve in judged.Read(row, moveNext, prepare: curve => cuts.Apply(curve)))
                {
                    bands.Add(curve.Band);
                    bool trains = curve.Count >= shortest && !TrainingSelection.IsFlat(curve);
                    if (!curve.IsVariable)
                        tally.Add(Key(curve.Band, options.Splits.SplitOf(curve.Id), trains), 1, curve.Count);
                }
                return tally;
            }), options.Cluster);

        return
        [
            .. bands
                .Finish(options.Cluster)
                .SelectMany(band =>
                    new[] { DataSplit.Train, DataSplit.Validation, DataSplit.Test }.Select(split =>
                    {
                        CurveCount trainable = counts[Key(band, split, trains: true)],
                            constant = counts[Key(band, split, trains: false)];
                        counts.Add(constant.Name, trainable.LightCurves, trainable.Measurements);
                        return new TrainableCount(band, split, constant, trainable);
                    })
                ),
        ];
    }

    private static string Key(string band, DataSplit split, bool trains) =>
        (char)('0' + ((int)split * 2) + (trains ? 1 : 0)) + band;
}
