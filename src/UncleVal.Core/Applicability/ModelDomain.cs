using UncleVal.Models;
using UncleVal.Photometry;
using UncleVal.Scaling;
using UncleVal.Statistics;

namespace UncleVal.Applicability;

/// <summary>Where a model applies: the survey, the camera and the values that it was trained on.</summary>
/// <param name="Survey">The survey, or null if it was not known.</param>
/// <param name="Camera">The camera, or null if it was not known.</param>
/// <param name="Ranges">The ranges of the flux, its error and the features.</param>
internal sealed record ModelDomain(string? Survey, string? Camera, IReadOnlyList<ValueRange> Ranges)
{
    /// <summary>The share at each end of a range that is left out, so that a few wild values do not set it.</summary>
    private const double Trimmed = 0.005;

    /// <summary>Fewer values than this say little of a range.</summary>
    private const int MinValues = 20;

    /// <summary>Enough measurements of a band to fill the bins of its rare bright stars.</summary>
    private const int MaxPerBand = 30_000;

    /// <summary>The columns that have a range.</summary>
    public IEnumerable<string> Columns => Ranges.Select(range => range.Column).Distinct();

    /// <summary>Measures the ranges of training curves.</summary>
    public static ValueRange[] RangesOf(IReadOnlyList<LightCurve> curves, ModelSpec spec)
    {
        bool isDifference = spec.Image == ImageKind.Difference;
        string[] photometry = isDifference
            ? [LightCurveColumns.Flux, LightCurveColumns.FluxErr, LightCurveColumns.ScienceFlux]
            : [LightCurveColumns.Flux, LightCurveColumns.FluxErr];
        var sample = new MeasurementSample([.. photometry.Union(spec.Features.Select(feature => feature.Column))]);
        foreach (IGrouping<string, LightCurve> band in curves.GroupBy(curve => curve.Band))
            AddEvenly(sample, [.. band]);

        // A transient's difference flux may be anything.
        IEnumerable<string> columns = sample.Columns.Skip(isDifference ? 1 : 0);
        return [.. columns.SelectMany(column => RangesOf(sample, column))];
    }

    /// <summary>
    /// What a model of format version 1 tells: each feature's mean, spread and range over all bands together.
    /// </summary>
    public static ModelDomain OfVersion1(ModelSpec spec)
    {
        List<ValueRange> ranges = [];
        foreach (Feature feature in spec.Features.Where(feature => feature.High > feature.Low))
        {
            var range = new ValueRange(
                feature.Column,
                Band: null,
                feature.Unscale(feature.Low),
                feature.Unscale(feature.Mean),
                feature.Unscale(feature.High)
            );
            if (feature.Column == LightCurveColumns.FluxErr)
                ranges.AddRange(ErrorsBySignal(range, feature));
            else if (feature.Column != LightCurveColumns.Flux || spec.Image == ImageKind.Direct)
                ranges.Add(range);
        }
        return new ModelDomain(Survey: null, Camera: null, ranges);
    }

    /// <summary>
    /// The largest errors belong to bright stars. Faint stars have common ones, and photon noise makes the error grow
    /// at most as fast as the signal-to-noise ratio.
    /// </summary>
    private static IEnumerable<ValueRange> ErrorsBySignal(ValueRange all, Feature error)
    {
        float largestCommon = error.Unscale(error.Mean + error.Spread);
        for (int bin = 0; bin <= ValueRange.MaxSignalBin; bin++)
        {
            float high = Math.Min(all.High, largestCommon * (1 << bin));
            yield return all with
            {
                SignalBin = bin,
                High = high,
            };
        }
    }

    private static void AddEvenly(MeasurementSample sample, LightCurve[] curves)
    {
        int stride = 1 + (curves.Sum(curve => curve.Count) / MaxPerBand);
        foreach ((int index, LightCurve curve) in curves.Index())
        {
            // Each curve starts at another measurement, so that the sample meets every visit.
            for (int i = index % stride; i < curve.Count; i += stride)
                sample.Add(curve, i, sample.Columns);
        }
    }

    private static IEnumerable<ValueRange> RangesOf(MeasurementSample sample, string column)
    {
        int place = sample.IndexOf(column);

        // One band's few nights may miss a seeing that is ordinary for the telescope.
        bool poolsBands = column == LightCurveColumns.Seeing;
        bool followsSignal = column == LightCurveColumns.FluxErr;
        var cells = sample
            .Measurements.Where(measurement => float.IsFinite(measurement.Values[place]))
            .GroupBy(
                measurement => (poolsBands ? null : measurement.Band, followsSignal ? measurement.SignalBin : 0),
                measurement => measurement.Values[place]
            )
            .Where(cell => cell.Count() >= MinValues);
        foreach (var cell in cells)
        {
            (string? band, int bin) = cell.Key;
            float[] values = [.. cell];
            float Quantile(double probability) => (float)Median.Quantile(values, probability);
            yield return new ValueRange(column, band, Quantile(Trimmed), Quantile(0.5), Quantile(1 - Trimmed))
            {
                SignalBin = bin,
            };
        }
    }
}
