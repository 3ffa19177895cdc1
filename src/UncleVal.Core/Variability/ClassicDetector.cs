using System.Numerics.Tensors;
using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Variability;

[Flags]
internal enum ClassicTests
{
    None = 0,
    MagnitudeAmplitude = 1,
    FluxOutlier = 2,
    DeviationOutlier = 4,
    Autocorrelation = 8,
}

/// <summary>The classic detector: a curve is variable when any of four tests fires.</summary>
internal sealed class ClassicDetector(ClassicThresholds thresholds) : IVariabilityDetector
{
    /// <summary>A curve whose range is within this share of its median holds nothing but rounding.</summary>
    private const double MaxFlatRange = 1e-6;

    public ClassicThresholds Thresholds => thresholds;

    public IReadOnlyList<string> Columns => [LightCurveColumns.Flux, LightCurveColumns.FluxErr];

    public bool JudgesWholeObjects => false;

    public bool IsVariable(LightCurve curve) => Fired(curve.Flux, curve.FluxErr) != ClassicTests.None;

    public ClassicTests Fired(ReadOnlySpan<float> flux, ReadOnlySpan<float> err)
    {
        if (flux.Length < 2)
            return ClassicTests.None;

        double median = Median.Of(flux);
        (double largest, double spread) = Deviations(flux, err, median);
        ClassicTests fired = ClassicTests.None;
        if (MagnitudeRange(flux, err) >= thresholds.MagnitudeAmplitude)
            fired |= ClassicTests.MagnitudeAmplitude;
        if (largest > thresholds.FluxOutlier)
            fired |= ClassicTests.FluxOutlier;
        if (largest > thresholds.DeviationOutlier * spread)
            fired |= ClassicTests.DeviationOutlier;
        if (ScaledAutocorrelation(flux, median) > thresholds.Autocorrelation)
            fired |= ClassicTests.Autocorrelation;
        return fired;
    }

    /// <summary>The largest size and the spread of the distances from the median, in reported errors.</summary>
    private static (double Largest, double Spread) Deviations(
        ReadOnlySpan<float> flux,
        ReadOnlySpan<float> err,
        double median
    )
    {
        int n = flux.Length;
        double sum = 0;
        double squares = 0;
        double largest = 0;
        for (int i = 0; i < n; i++)
        {
            double deviation = (flux[i] - median) / err[i];
            sum += deviation;
            squares += deviation * deviation;
            largest = Math.Max(largest, Math.Abs(deviation));
        }
        double variance = Math.Max(0, (squares / n) - (sum * sum / n / n));
        return (largest, Math.Sqrt(variance) * n / (n - 1));
    }

    /// <summary>The absolute lag-one autocorrelation times the number of points, or 0 for a flat curve.</summary>
    private static double ScaledAutocorrelation(ReadOnlySpan<float> flux, double median)
    {
        double range = (double)TensorPrimitives.Max(flux) - TensorPrimitives.Min(flux);
        if (median == 0 || range / Math.Abs(median) <= MaxFlatRange)
            return 0;

        double lagged = 0;
        double squares = 0;
        for (int i = 0; i < flux.Length; i++)
        {
            double offset = flux[i] - median;
            squares += offset * offset;
            if (i > 0)
                lagged += offset * (flux[i - 1] - median);
        }
        return flux.Length * Math.Abs(lagged) / squares;
    }

    /// <summary>The range of the precise measurements' magnitudes, or 0 if there are not two different ones.</summary>
    private double MagnitudeRange(ReadOnlySpan<float> flux, ReadOnlySpan<float> err)
    {
        double low = double.MaxValue;
        double high = double.MinValue;
        for (int i = 0; i < flux.Length; i++)
        {
            if (flux[i] > 0 && Magnitudes.ErrorFromFlux(flux[i], err[i]) < thresholds.MaxMagnitudeError)
            {
                low = Math.Min(low, flux[i]);
                high = Math.Max(high, flux[i]);
            }
        }
        return high > low ? 2.5 * Math.Log10(high / low) : 0;
    }
}
