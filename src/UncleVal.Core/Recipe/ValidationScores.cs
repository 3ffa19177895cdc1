using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Recipe;

/// <summary>
/// How well one set of errors, computed as scoring would, predicts the residuals of each of some objects.
/// </summary>
internal sealed class ValidationScores
{
    /// <summary>
    /// The tails that are tried, as Student's t with these degrees of freedom, each with the scale that gives a robust
    /// width of 1. The first is that of <see cref="LogScore"/>, and the last is nearly Gaussian.
    /// </summary>
    private static readonly (double Dof, double Scale)[] Tails =
    [
        (4, 0.9106),
        (2, 0.8261),
        (10, 0.9638),
        (100, 0.9964),
    ];

    /// <summary>For each of the tails, each object's score.</summary>
    private readonly double[][] scores;
    private readonly int[] sizes;

    /// <param name="curves">Curves in order of their objects. Those too short to judge are skipped.</param>
    /// <param name="sigmaOf">Gives a curve's errors.</param>
    public ValidationScores(IReadOnlyList<LightCurve> curves, Func<LightCurve, float[]> sigmaOf)
    {
        LightCurve[] judged = [.. curves.Where(curve => curve.Count >= LogScore.MinimumLength)];

        double[][] byCurve = new double[judged.Length][];
        Parallel.For(0, judged.Length, c => byCurve[c] = ScoresOf(judged[c], sigmaOf(judged[c])));

        var objects = Enumerable.Range(0, judged.Length).GroupBy(c => judged[c].Id).ToList();
        sizes = [.. objects.Select(own => own.Sum(c => judged[c].Count))];
        scores = [.. Tails.Select((_, tail) => objects.Select(own => own.Sum(c => byCurve[c][tail])).ToArray())];
    }

    /// <summary>The gain by <see cref="LogScore"/>, which is the figure that is reported.</summary>
    public Estimate GainOver(ValidationScores other) => GainOver(other, tail: 0);

    /// <summary>
    /// The gain with the tails that suit the data best, which is the one to choose by. Heavy tails on Gaussian noise
    /// would reward errors that are a tenth too small.
    /// </summary>
    public Estimate FairGainOver(ValidationScores other)
    {
        int best = Enumerable
            .Range(0, Tails.Length)
            .MinBy(tail => Math.Min(scores[tail].Sum(), other.scores[tail].Sum()));
        return GainOver(other, best);
    }

    private static double[] ScoresOf(LightCurve curve, float[] sigma)
    {
        float[] z = new float[curve.Count];
        double logScore = LogScore.Of(curve.Flux, sigma, z);

        // The part of the score that is Σ ln s is the same whatever the tails.
        double[] shapes = Array.ConvertAll(Tails, tail => NegativeLogDensity(z, tail.Dof, tail.Scale));
        return Array.ConvertAll(shapes, shape => logScore + shape - shapes[0]);
    }

    private static double NegativeLogDensity(float[] z, double dof, double scale)
    {
        double sum = 0;
        foreach (float value in z)
            sum += Math.Log(1 + ((double)value * value / (dof * scale * scale)));
        double logNorm =
            Distributions.LogGamma(dof / 2) - Distributions.LogGamma((dof + 1) / 2) + Math.Log(scale * Math.Sqrt(dof));
        return ((dof + 1) / 2 * sum) + (z.Length * logNorm);
    }

    private Estimate GainOver(ValidationScores other, int tail) =>
        Estimate.Mean([.. sizes.Select((size, k) => (other.scores[tail][k] - scores[tail][k], size))]);
}
