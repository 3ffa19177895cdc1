using MathNet.Numerics.Statistics;

namespace UncleVal.Benchmarks.Accuracy;

/// <summary>A light curve in its catalog's own unit, with one set of errors.</summary>
/// <param name="Values">Magnitudes or fluxes.</param>
/// <param name="Errors">Their errors.</param>
/// <param name="Brightness">The median flux on the direct image.</param>
internal sealed record JudgedCurve(double[] Values, double[] Errors, double Brightness);

/// <summary>What the judge finds for one set of errors.</summary>
/// <param name="Widths">The robust width of each sixth of the measurements, from faint to bright.</param>
/// <param name="Score">The mean log score. Lower is better.</param>
/// <param name="LookVariable">The share of the curves whose χ² has p below 0.001.</param>
internal sealed record Verdict(double[] Widths, double Score, double LookVariable)
{
    public double WidthMiss => Widths.Max(width => Math.Abs(width - 1));

    public double GainOver(Verdict other) => other.Score - Score;
}

/// <summary>
/// Judges errors on real light curves, with no variability filter. It is plain code in double precision, and shares
/// nothing with the product. docs/accuracy.md defines its figures.
/// </summary>
internal static class Judge
{
    public const int MinLength = 5;

    public static Verdict Of(IEnumerable<JudgedCurve> curves)
    {
        JudgedCurve[] ordered = [.. curves.OrderBy(curve => curve.Brightness)];
        (double Z, double Error)[] residuals =
        [
            .. ordered.AsParallel().AsOrdered().Select(Residuals).ToArray().SelectMany(own => own),
        ];
        double[] widths =
        [
            .. residuals
                .Chunk((residuals.Length + 5) / 6)
                .Select(part => 1.4826 * part.Select(r => Math.Abs(r.Z)).Median()),
        ];
        return new Verdict(widths, residuals.Average(Score), ordered.Average(curve => LooksVariable(curve) ? 1 : 0));
    }

    public static double Score((double Z, double Error) residual) =>
        (2.5 * Math.Log(1 + (Math.Pow(residual.Z / 0.9105, 2) / 4))) + Math.Log(residual.Error);

    /// <summary>Each point's distance from the robust mean of the others over its error, and that error.</summary>
    public static (double Z, double Error)[] Residuals(JudgedCurve curve)
    {
        double[] x = curve.Values;
        double[] w = Array.ConvertAll(curve.Errors, error => 1 / (error * error));
        double[] robust = new double[x.Length];
        double mean = x.Median();
        double sum = 0;
        double total = 0;
        for (int round = 0; round < 4; round++)
        {
            sum = total = 0;
            for (int i = 0; i < x.Length; i++)
            {
                robust[i] = 5 * w[i] / (4 + (w[i] * (x[i] - mean) * (x[i] - mean)));
                sum += robust[i] * x[i];
                total += robust[i];
            }
            mean = sum / total;
        }

        double weight = w.Sum();
        var residuals = new (double, double)[x.Length];
        for (int i = 0; i < x.Length; i++)
        {
            double others = (sum - (robust[i] * x[i])) / (total - robust[i]);
            double error = Math.Sqrt((1 / w[i]) + (1 / (weight - w[i])));
            residuals[i] = ((x[i] - others) / error, error);
        }
        return residuals;
    }

    public static double ChiSquared(JudgedCurve curve)
    {
        double[] w = Array.ConvertAll(curve.Errors, error => 1 / (error * error));
        double mean = curve.Values.Zip(w, (x, weight) => x * weight).Sum() / w.Sum();
        return curve.Values.Zip(w, (x, weight) => weight * (x - mean) * (x - mean)).Sum();
    }

    private static bool LooksVariable(JudgedCurve curve) =>
        MathNet.Numerics.Distributions.ChiSquared.CDF(curve.Values.Length - 1, ChiSquared(curve)) > 0.999;
}
