using BenchmarkDotNet.Attributes;
using Microsoft.ML;
using UncleVal.Simulation;

namespace UncleVal.Benchmarks.Speed;

/// <summary>From a catalog's files to whitened residuals, on all cores.</summary>
public class LoadingBenchmarks
{
    /// <summary>What the loader reads for the filter and the whitening.</summary>
    private static readonly string[] Fields =
    [
        "objectId", "band", "midpointMjdTai", "visit", "psfFlux", "psfFluxErr", .. Survey.Flags.Except(["psfDiffFlux_flag"]),
        .. Passband.All.Select(band => band.Name + "_extendedness"),
    ];

    private readonly string[] files = Surveys.Partitions(Catalog);
    private readonly MLContext ml = new(seed: 1);
    private readonly DetectVariabilityTransformer detector;

    public LoadingBenchmarks() => detector = ml.Transforms.DetectVariability().Fit(ml.Data.LoadLightCurves(Catalog));

    /// <summary>BenchmarkDotNet makes the instances, so the path waits here.</summary>
    internal static string Catalog { get; set; } = "";

    [Benchmark]
    public long Decode() => ParquetPeer.Decode(files, Fields);

    [Benchmark]
    public long Whiten() => FilterAndWhiten(detector.Transform(ml.Data.LoadLightCurves(Catalog)));

    /// <summary>Without a verdict column, the filter first fits its detector in a pass of its own.</summary>
    [Benchmark]
    public long FitAndWhiten() => FilterAndWhiten(ml.Data.LoadLightCurves(Catalog));

    private long FilterAndWhiten(IDataView curves)
    {
        IDataView constant = ml.Data.FilterVariableStars(curves), whitened = ml.Transforms.Whiten().Fit(constant).Transform(constant);
        return whitened.GetRowCursorSet([whitened.Schema[LightCurveColumns.Z]], Environment.ProcessorCount)
            .AsParallel().Sum(cursor => Cursors.CountValues(cursor, LightCurveColumns.Z));
    }
}
