using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Recipe;

/// <summary>
/// What a model says of the typical star, and whether any survey's constant stars could be like that.
/// </summary>
/// <param name="U">The median over the curves of the corrected error over the reported one.</param>
/// <param name="ShareOfNoisyStars">The share of the curves that scatter as only variable stars do.</param>
internal sealed record Plausibility(double U, double ShareOfNoisyStars)
{
    /// <summary>
    /// Surveys misjudge their errors by factors of a few. Beyond this, the unit or the column is wrong.
    /// </summary>
    private const double MaxFactor = 10;

    /// <summary>No survey's floor is this share of the flux.</summary>
    private const double MaxFloor = 0.05;

    /// <summary>A scatter above <see cref="MaxFloor"/> is no surprise within this many reported errors.</summary>
    private const double MaxExcess = 3;

    private const int MaxCurves = 5000;

    public bool HasExtremeFactor => U is > MaxFactor or < 1 / MaxFactor;

    /// <summary>Whether the stars that were taken for constant are mostly variable.</summary>
    public bool LooksVariable => ShareOfNoisyStars > 0.5;

    /// <param name="curves">The curves.</param>
    /// <param name="factorOf">Gives a curve's scatter in units of its reported errors.</param>
    public static Plausibility Of(IReadOnlyList<LightCurve> curves, Func<LightCurve, double> factorOf)
    {
        int stride = 1 + (curves.Count / MaxCurves);
        List<float> factors = [];
        int noisy = 0;
        foreach (LightCurve curve in curves.Where((_, c) => c % stride == 0))
        {
            double factor = factorOf(curve);
            factors.Add((float)factor);
            noisy += factor > MaxExcess && ExceedsAnyFloor(curve, factor) ? 1 : 0;
        }
        return new Plausibility(Median.Of([.. factors]), (double)noisy / factors.Count);
    }

    /// <summary>
    /// Whether a curve scatters by more than any floor, and by far more errors than the typical one does.
    /// </summary>
    public bool PlainlyVaries(LightCurve curve, double factor) =>
        factor > MaxExcess * Math.Max(1, U) && ExceedsAnyFloor(curve, factor);

    private static bool ExceedsAnyFloor(LightCurve curve, double factor)
    {
        double error = Median.Of(curve.FluxErr);
        double flux = LightCurve.Centre(curve.ScienceFlux);
        return factor * error > MaxFloor * flux && flux > MaxExcess * error;
    }
}
