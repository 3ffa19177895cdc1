using Microsoft.ML;
using UncleVal.Sources.Simulation;

namespace UncleVal.Benchmarks.Speed;

/// <summary>From a catalog's files to whitened residuals, on all cores.</summary>
internal sealed class LoadingBenchmarks(string catalog)
{
    /// <summary>What the loader reads for the filter and the whitening.</summary>
    private static readonly string[] Fields =
    [
        "objectId",
        "band",
        "midpointMjdTai",
        "visit",
        "psfFlux",
        "psfFluxErr",
        .. Survey.Flags.Except(["psfDiffFlux_flag"]),
        .. Passband.All.Select(band => band.Name + "_extendedness"),
    ];

    private readonly string[] files = Surveys.Partitions(catalog);
    private readonly MLContext ml = new(seed: 1);
    private DetectVariabilityTransformer? detector;

    public long Decode() => ParquetPeer.Decode(files, Fields);

    /// <summary>The first call fits the detector.</summary>
    public long Whiten()
    {
        IDataView curves = ml.Data.LoadLightCurves(catalog);
        return FilterAndWhiten((detector ??= ml.Transforms.DetectVariability().Fit(curves)).Transform(curves));
    }

    /// <summary>Without a verdict column, the filter first fits its detector in a pass of its own.</summary>
    public long FitAndWhiten() => FilterAndWhiten(ml.Data.LoadLightCurves(catalog));

    public long WhitenAll() => Whiten(ml.Data.LoadLightCurves(catalog));

    private long FilterAndWhiten(IDataView curves) => Whiten(ml.Data.FilterVariableStars(curves));

    private long Whiten(IDataView curves)
    {
        IDataView whitened = ml.Transforms.Whiten().Fit(curves).Transform(curves);
        return whitened
            .GetRowCursorSet([whitened.Schema[LightCurveColumns.Z]], Environment.ProcessorCount)
            .AsParallel()
            .Sum(cursor => Cursors.CountValues(cursor, LightCurveColumns.Z));
    }
}
