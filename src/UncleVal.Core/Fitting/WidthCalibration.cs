using System.Numerics.Tensors;
using UncleVal.Algebra;
using UncleVal.Models;
using UncleVal.Photometry;
using UncleVal.Statistics;
using UncleVal.Whitening;

namespace UncleVal.Fitting;

/// <summary>
/// The last step of a fit: multiplies u by a <see cref="WidthCurve"/> until the whitened residuals, exactly as scoring
/// gives them, have a robust width of 1 in every band and at every brightness. Curves are placed by their median flux,
/// so nothing is gained by giving a large error to a point that lies far from its curve.
/// </summary>
internal static class WidthCalibration
{
    private const int MaxRounds = 6;

    /// <summary>The rounds end when no term moves ln u by more than this.</summary>
    private const double Tolerance = 0.002;

    /// <summary>How fast the mean of sign(|z| − 0.6745) falls with ln u, for Gaussian z.</summary>
    private const double SignSlope = 0.857;

    /// <summary>The level may move u by a factor of two or more, if the data say so.</summary>
    private const double LevelVariance = 0.25;

    /// <summary>The log evidence that a group of terms must bring, which chance gives once in 50.</summary>
    private const double MinLogEvidence = 2;

    /// <summary>The prior variances that a group may have: spreads from 0.5% to 30%.</summary>
    private static readonly double[] GroupVariances =
    [
        .. new[] { 0.005, 0.01, 0.02, 0.04, 0.08, 0.15, 0.3, 0.6 }.Select(x => x * x),
    ];

    /// <param name="model">A model of <see cref="ScaleAndFloorForm"/>.</param>
    /// <param name="curves">The stars, with the errors that u multiplies.</param>
    public static Model Run(Model model, CurveSet curves)
    {
        var curve = new WidthCurve(model, curves);
        (int Term, double Value)[][] design =
        [
            .. Enumerable.Range(0, curves.Curves.Count).Select(c => curve.At(c).ToArray()),
        ];
        LinearTerm start = LinearTerm.Of(model);
        Matrix information = Information(design, curves, curve.TermCount);
        double[] heights = new double[curve.TermCount];
        Model calibrated = model;
        for (int round = 0; round < MaxRounds; round++)
        {
            double[] imbalances = Imbalances(calibrated, curves);
            double[] next = NextHeights(
                curve,
                design,
                information,
                imbalances,
                heights,
                Dispersion(imbalances, curves)
            );
            double change = next.Zip(heights, (a, b) => Math.Abs(a - b)).Max();
            heights = next;
            calibrated = start.Times(curve.ToLinearTerm(heights)).ApplyTo(model);
            if (change < Tolerance)
                break;
        }

        return calibrated;
    }

    /// <summary>For each curve, how many more of its residuals lie outside ±0.6745 than inside.</summary>
    private static double[] Imbalances(Model model, CurveSet curves)
    {
        var compiled = new CompiledModel(model);
        double[] imbalances = new double[curves.Curves.Count];
        Parallel.For(0, imbalances.Length, c =>
        {
            LightCurve curve = curves.Curves[c];
            float[] sigma = new float[curve.Count];
            compiled.Evaluate(curve, sigma, compiled.ShiftsFlux ? new float[curve.Count] : []);
            TensorPrimitives.Multiply(sigma, curves.Err.AsSpan(curves.RangeOf(c)), sigma);
            imbalances[c] = Imbalance(curve.Flux, sigma);
        });
        return imbalances;
    }

    /// <summary>
    /// Widths are judged in two ways: by whitening, and from the robust mean of the other points. They agree for
    /// Gaussian noise, and differ by a few per cent for short curves with outliers, so both count alike.
    /// </summary>
    private static double Imbalance(ReadOnlySpan<float> flux, ReadOnlySpan<float> sigma)
    {
        float[] z = new float[flux.Length];
        Whitener.Whiten(flux, sigma, z);
        double whitened = MeanSign(z.AsSpan(..^1));
        if (flux.Length < LogScore.MinimumLength)
            return (flux.Length - 1) * whitened;
        LogScore.Of(flux, sigma, z);
        return (flux.Length - 1) * (whitened + MeanSign(z)) / 2;
    }

    private static double MeanSign(ReadOnlySpan<float> z)
    {
        int outside = 0;
        foreach (float value in z)
            outside += Math.Abs(value) > Distributions.NormalMedianSize ? 1 : 0;
        return (2.0 * outside / z.Length) - 1;
    }

    /// <summary>
    /// How many times the binomial variance the imbalances have. Stars differ from each other, so the measurements of
    /// one are not independent, and count for that much less.
    /// </summary>
    private static double Dispersion(double[] imbalances, CurveSet curves) =>
        Math.Max(1, imbalances.Sum(imbalance => imbalance * imbalance) / (curves.Measurements - curves.Curves.Count));

    /// <summary>The information about the heights that independent measurements would give.</summary>
    private static Matrix Information((int Term, double Value)[][] design, CurveSet curves, int termCount)
    {
        var information = new Matrix(termCount);
        for (int c = 0; c < design.Length; c++)
        {
            double weight = SignSlope * SignSlope * (curves.Curves[c].Count - 1);
            foreach ((int row, double rowValue) in design[c])
            {
                foreach ((int column, double columnValue) in design[c])
                    information[row, column] += weight * rowValue * columnValue;
            }
        }
        return information;
    }

    /// <summary>One step of Newton's method for the median regression, under the priors of greatest evidence.</summary>
    private static double[] NextHeights(
        WidthCurve curve,
        (int Term, double Value)[][] design,
        Matrix independent,
        double[] imbalances,
        double[] heights,
        double dispersion
    )
    {
        double[] linear = independent.Times(heights);
        for (int c = 0; c < design.Length; c++)
        {
            foreach ((int term, double value) in design[c])
                linear[term] += SignSlope * imbalances[c] * value;
        }
        TensorPrimitives.Divide(linear, dispersion, linear);
        var information = new Matrix(curve.TermCount);
        information.Add(independent, 1 / dispersion);
        return information.PosteriorCovariance(ChoosePriors(curve, information, linear)).Times(linear);
    }

    /// <summary>Admits the groups from the simplest on, each with its best variance, or not at all.</summary>
    private static double[] ChoosePriors(WidthCurve curve, Matrix information, double[] linear)
    {
        double[] With(double[] variances, WidthCurve.Group group, double variance) =>
            [.. variances.Select((present, term) => curve.GroupOf(term) == group ? variance : present)];

        double[] priors = With(new double[curve.TermCount], WidthCurve.Group.Level, LevelVariance);
        foreach (WidthCurve.Group group in Enum.GetValues<WidthCurve.Group>().Skip(1))
        {
            IEnumerable<double[]> options = GroupVariances.Select(variance => With(priors, group, variance));
            double[] best = options.MaxBy(option => information.LogEvidence(linear, option))!;
            if (information.LogEvidence(linear, best) - information.LogEvidence(linear, priors) > MinLogEvidence)
                priors = best;
        }
        return priors;
    }
}
