using UncleVal.Evaluation;
using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Diagnostics;

/// <summary>What the model does to the errors of one band and magnitude.</summary>
internal sealed class FactorTally : CompositeTally
{
    private static readonly LogBins FactorBins = new(7, -7, 9);
    private static readonly LogBins MagnitudeErrorBins = new(4, -20, 4);

    public FactorTally()
    {
        U = Part(new LogHistogram(FactorBins));
        AddedError = Part(new LogHistogram(MagnitudeErrorBins));
    }

    public LogHistogram U { get; }

    /// <summary>√(u² − 1) times the reported magnitude error, and 0 where u ≤ 1.</summary>
    public LogHistogram AddedError { get; }

    public void Add(WhitenedCurve curve)
    {
        ReadOnlySpan<float> reported = curve.Err(0);
        ReadOnlySpan<float> corrected = curve.Err(1);
        double flux = Magnitudes.ToFlux(curve.Magnitude);
        for (int i = 0; i < reported.Length; i++)
        {
            float u = corrected[i] / reported[i];
            U.Add(u);
            if (flux > 0)
            {
                AddedError.Add(
                    (float)Magnitudes.ErrorFromFlux(flux, reported[i] * Math.Sqrt(Math.Max(0, ((double)u * u) - 1)))
                );
            }
        }
    }
}
