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
    public ClassicThresholds Thresholds => thresholds;

    public IReadOnlyList<string> Columns => [LightCurveColumns.Flux, LightCurveColumns.FluxErr];

    public bool JudgesWholeObjects => false;

    public bool IsVariable(LightCurve curve) => Fired(curve.Flux, curve.FluxErr) != ClassicTests.None;

    public ClassicTests Fired(ReadOnlySpan<float> flux, ReadOnlySpan<float> err)
    {
        int n = flux.Length;
        if (n < 2)
            return ClassicTests.None;

        double median = Median.Of(flux),
            sum = 0,
            squares = 0,
            largest = 0,
            lagged = 0,
            power = 0;
        double low = double.MaxValue,
            high = double.MinValue,
            preciseLow = low,
            preciseHigh = high;
        for (int i = 0; i < n; i++)
        {
            double offset = flux[i] - median,
                deviation = offset / err[i];
            (sum, squares, largest) = (
                sum + deviation,
                squares + (deviation * deviation),
                Math.Max(largest, Math.Abs(deviation))
            );
            (low, high, power) = (Math.Min(low, flux[i]), Math.Max(high, flux[i]), power + (offset * offset));
            if (i > 0)
                lagged += offset * (flux[i - 1] - median);
            if (flux[i] > 0 && Magnitudes.ErrorFromFlux(flux[i], err[i]) < thresholds.MaxMagnitudeError)
                (preciseLow, preciseHigh) = (Math.Min(preciseLow, flux[i]), Math.Max(preciseHigh, flux[i]));
        }

        double spread = Math.Sqrt(Math.Max(0, (squares / n) - (sum * sum / n / n))) * n / (n - 1);
        bool isFlat = median == 0 || (high - low) / Math.Abs(median) <= 1e-6;
        return If(
                preciseHigh > preciseLow && 2.5 * Math.Log10(preciseHigh / preciseLow) >= thresholds.MagnitudeAmplitude,
                ClassicTests.MagnitudeAmplitude
            )
            | If(largest > thresholds.FluxOutlier, ClassicTests.FluxOutlier)
            | If(largest > thresholds.DeviationOutlier * spread, ClassicTests.DeviationOutlier)
            | If(!isFlat && n * Math.Abs(lagged) / power > thresholds.Autocorrelation, ClassicTests.Autocorrelation);
    }

    private static ClassicTests If(bool fires, ClassicTests test) => fires ? test : ClassicTests.None;
}
