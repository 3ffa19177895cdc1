using System.Collections.Concurrent;
using System.Numerics.Tensors;
using UncleVal.Noise;
using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Fitting;

/// <summary>
/// How the <see cref="StudentT.Square"/>s of a catalog behave, which is seldom quite as Student's t says.
/// </summary>
/// <param name="Slope">How fast their mean falls with ln σ.</param>
/// <param name="Variance">Their variance within a curve.</param>
internal readonly record struct SquareNoise(float Slope, float Variance)
{
    /// <summary>The information that one measurement holds about ln σ.</summary>
    public float Information => Slope * Slope / Variance;
}

/// <summary>
/// What light curves say of their errors, under the one likelihood: residuals follow <see cref="StudentT"/>, at a scale
/// that is the error times the star's own factor. A star's measurements, compared with each other, say which of them
/// should have the larger errors. The stars' own factors, compared with their peers', say the same of the stars.
/// </summary>
internal sealed class Votes
{
    /// <summary>
    /// A star's pull stops growing at this many standard deviations from its peers (Huber 1964). With less, the few
    /// brightest stars could not bend a law that is wrong for them alone.
    /// </summary>
    private const double MaxPull = 3;

    /// <summary>Half of the variance of the squares of Gaussian noise.</summary>
    private const double MinVariance = 0.5;

    /// <summary>A star this many standard deviations noisier than its peers is not one of them.</summary>
    private const double MaxPeerDeviate = 6;

    /// <summary>
    /// A curve counts as no more measurements than this. Its noise lasts and its quirks are its own, so beyond that
    /// only another star tells anything new.
    /// </summary>
    private const float MaxMeasurements = 100;

    /// <summary>
    /// Own factors differ by some 30%, which so many measurements can just tell. A shorter curve's measurements are
    /// compared nearer to its peers' scale, since dividing a few residuals by their own size would distort them.
    /// </summary>
    private const float HalfBelievedCount = 10;

    private readonly CurveSet layout;
    private readonly IReadOnlyList<LightCurve> curves;
    private readonly float[] medians;
    private readonly int[] voters;
    private readonly int[][] classes;
    private readonly Own[] own;

    /// <param name="layout">Where each curve's measurements lie in the arrays.</param>
    /// <param name="curves">The same curves, perhaps detrended. Those that are marked as variable have no say.</param>
    public Votes(CurveSet layout, IReadOnlyList<LightCurve> curves)
    {
        this.layout = layout;
        this.curves = curves;
        medians = [.. curves.Select(curve => LightCurve.Centre(curve.Flux))];
        voters = MinimumData.Voters(curves);
        var peers = BrightnessClasses.Of([.. voters.Select(c => curves[c])]);
        classes = [.. voters.GroupBy(c => peers.ClassOf(curves[c])).Select(members => members.ToArray())];
        own = new Own[curves.Count];
        Gradient = new float[layout.Measurements];
        StarInformation = new float[curves.Count];
    }

    /// <summary>The derivative of the log likelihood by each measurement's ln σ.</summary>
    public float[] Gradient { get; }

    /// <summary>What each curve knows of a factor on all of its errors. It is 0 for one that has no say.</summary>
    public float[] StarInformation { get; }

    public SquareNoise Noise { get; private set; }

    /// <summary>How much the logarithms of the stars' own factors differ, in the typical class of brightness.</summary>
    public double OwnSpread { get; private set; }

    /// <summary>The weight of each measurement of a curve of this length, against the others of its curve.</summary>
    public static float ShareThatCounts(int length) => Math.Min(1, MaxMeasurements / length);

    /// <summary>Takes the vote on some errors.</summary>
    public void Take(float[] sigma)
    {
        Parallel.ForEach(Partitioner.Create(0, voters.Length), part =>
        {
            foreach (int c in voters.AsSpan(part.Item1..part.Item2))
                own[c] = WriteSquares(c, sigma);
        });
        double freeCount = voters.Sum(c => curves[c].Count - 1.0);
        double slope = voters.Sum(c => (double)own[c].Slopes) / (freeCount + voters.Length);
        double variance = voters.Sum(c => (double)own[c].Deviations) / freeCount;

        // The squares show no variance in curves of two points, or where the errors are wildly wrong.
        Noise = new SquareNoise((float)slope, (float)Math.Max(variance, MinVariance));
        float[] spreads = new float[classes.Length];
        Parallel.For(0, classes.Length, k => spreads[k] = WriteGradient(classes[k]));
        OwnSpread = Median.Of(spreads);
    }

    /// <summary>The voters that are like their peers, with the errors that u multiplies.</summary>
    public CurveSet Peers(float[] errors)
    {
        int[] peers = Array.FindAll(voters, c => !own[c].IsApart);
        var set = new CurveSet(Array.ConvertAll(peers, c => curves[c]), layout.Bands);
        foreach ((int place, int c) in peers.Index())
            errors.AsSpan(layout.RangeOf(c)).CopyTo(set.Err.AsSpan(set.RangeOf(place)));
        return set;
    }

    /// <summary>Leaves in the gradient each residual's square at the star's own scale, less their mean.</summary>
    private Own WriteSquares(int c, float[] sigma)
    {
        Span<float> squares = Gradient.AsSpan(layout.RangeOf(c));
        LogScore.Of(curves[c].Flux, sigma.AsSpan(layout.RangeOf(c)), medians[c], squares);
        TensorPrimitives.Abs(squares, squares);
        float factor = StudentT.FactorOf(squares);
        float freeCount = squares.Length - 1;
        float believed = MathF.Pow(factor, freeCount / (freeCount + HalfBelievedCount));
        float slopes = 0;
        foreach (ref float value in squares)
        {
            value = StudentT.Square(value / believed);
            slopes += StudentT.SlopeOf(value);
        }
        TensorPrimitives.Subtract(squares, TensorPrimitives.Average<float>(squares), squares);

        // The logarithm of a scale from n free values is low by 1/2n on average.
        float logFactor = MathF.Log(factor) + (0.5f / freeCount);
        return new Own(logFactor, slopes, TensorPrimitives.SumOfSquares<float>(squares));
    }

    /// <summary>
    /// Adds each star's own vote to those of its measurements, and returns the spread of those votes.
    /// </summary>
    private float WriteGradient(int[] members)
    {
        Estimate OwnOf(int c) =>
            new(own[c].LogFactor, 1 / Math.Sqrt((curves[c].Count - 1) * StudentT.ScaleInformation));
        var peers = Population.Of([.. members.Select(OwnOf)]);
        foreach (int c in members)
        {
            double deviate = peers.Deviate(OwnOf(c));
            own[c].IsApart = deviate > MaxPeerDeviate;
            StarInformation[c] = (float)(Math.Min(1, MaxPull / Math.Abs(deviate)) / peers.VarianceOf(OwnOf(c)));

            Span<float> gradient = Gradient.AsSpan(layout.RangeOf(c));
            TensorPrimitives.Multiply(
                gradient,
                ShareThatCounts(gradient.Length) * Noise.Slope / Noise.Variance,
                gradient
            );
            TensorPrimitives.Add(gradient, StarInformation[c] * own[c].LogFactor / gradient.Length, gradient);
        }
        return (float)peers.Spread;
    }

    /// <summary>A star's own factor, and the sums from which the <see cref="SquareNoise"/> is measured.</summary>
    private record struct Own(float LogFactor, float Slopes, float Deviations, bool IsApart = false);
}
