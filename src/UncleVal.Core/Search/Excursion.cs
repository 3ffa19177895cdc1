using System.Runtime.Intrinsics;

namespace UncleVal.Search;

/// <summary>
/// A few consecutive measurements that leave the level together: a flare or an eclipse. A survey catches too few points
/// of either to resolve it, so shapes are laid on the measurements as they come, whatever their times.
/// </summary>
/// <param name="LogEvidence">Over a constant, averaged over all starts, shapes and sizes.</param>
/// <param name="Start">The first point of the likeliest one.</param>
/// <param name="Shape">Its shape, of height one.</param>
/// <param name="Height">Its height, which is negative for an eclipse.</param>
internal readonly record struct Excursion(double LogEvidence, int Start, float[] Shape, float Height)
{
    /// <summary>
    /// A shape starts only at a point that lies so many scales out. Other starts add next to nothing.
    /// </summary>
    private const float MinDeviate = 1.5f;

    /// <summary>A prior over sizes that is even in their logarithm spans about so many steps of a quarter.</summary>
    private const double SizeSteps = 16;

    /// <summary>
    /// Outliers of noise seldom come in runs, so a run is weighed under lighter tails than a single point is. The scale
    /// that fits the same noise is then this much wider.
    /// </summary>
    private const float RunDegrees = 6;
    private const float RunScale = 1.06f;

    private static readonly float[][] FlareShapes = [Fading(0.35f), Fading(0.6f), Fading(0.8f)];
    private static readonly float[][] EclipseShapes =
    [
        .. new[] { 2, 3, 4, 6, 10 }.Select(n => Enumerable.Repeat(1f, n).ToArray()),
    ];

    /// <summary>The sizes that are tried, as shares of the first point's, a quarter apart.</summary>
    private static readonly Vector256<float> Sizes = Vector256.Create(
        0.41f,
        0.51f,
        0.64f,
        0.8f,
        1,
        1.25f,
        1.56f,
        1.95f
    );

    /// <summary>The depths of lone dips, in scales.</summary>
    private static readonly Vector256<float> Depths = Vector256.Create(4f, 6, 9, 14, 22, 35, 60, 120);

    public static Excursion Flare(Series points, Line constant) => Find(points, constant, FlareShapes, 1);

    public static Excursion Eclipse(Series points, Line constant) => Find(points, constant, EclipseShapes, -1);

    /// <summary>
    /// The evidence that a share of the points, wherever they lie, is dimmed by about the same depth. The deepest point
    /// does not count, since one may be a fault.
    /// </summary>
    /// <param name="points">The curve.</param>
    /// <param name="constant">Its level and scale.</param>
    /// <param name="sign">−1 for dips. With 1, the same is asked of points above the level.</param>
    public static double LoneDips(Series points, Line constant, int sign)
    {
        const float DepthSpread = 0.3f;
        ReadOnlySpan<float> shares = [0.02f, 0.1f];
        List<float> depths = [];
        for (int i = 0; i < points.Count; i++)
        {
            float depth =
                (float)(sign * (points.Values[i] - constant.Level) / constant.Scale) / MathF.Sqrt(points.Variances[i]);
            if (depth > MinDeviate)
                depths.Add(Math.Min(depth, 1e4f));
        }
        if (depths.Count > 0)
            depths.Remove(depths.Max());

        var evidence = new Average();
        Vector256<float> widths = Vector256.Sqrt(Vector256<float>.One + (DepthSpread * DepthSpread * Depths * Depths));
        foreach (float share in shares)
        {
            Vector256<float> logs = Vector256.Create(points.Count * MathF.Log(1 - share));
            foreach (float depth in depths)
            {
                Vector256<float> ratio = Ratio(Series.Degrees, depth, (Vector256.Create(depth) - Depths) / widths);
                ratio *= ratio * Vector256.Sqrt(ratio) / widths;
                logs += Vector256.Log(Vector256<float>.One + (ratio * (share / (1 - share))));
            }
            for (int lane = 0; lane < Vector256<float>.Count; lane++)
                evidence.Add(logs[lane]);
        }
        return evidence.LogMeanWeight;
    }

    /// <summary>Its value at every point of the curve.</summary>
    public float[] Model(int count)
    {
        float[] model = new float[count];
        for (int i = 0; i < Shape.Length && Start + i < count; i++)
            model[Start + i] = Height * Shape[i];
        return model;
    }

    /// <summary>Each point is this share of the last, down to a tenth of the first.</summary>
    private static float[] Fading(float share) =>
        [.. Enumerable.Range(0, 20).Select(i => MathF.Pow(share, i)).TakeWhile(value => value > 0.1f)];

    /// <summary>The ratio of two Student-t likelihoods is this to the power (ν + 1)/2.</summary>
    private static Vector256<float> Ratio(float degrees, float before, Vector256<float> after) =>
        Vector256.Create(degrees + (before * before)) / (Vector256.Create(degrees) + (after * after));

    private static Excursion Find(Series points, Line constant, float[][] shapes, int sign)
    {
        const float Power = (RunDegrees + 1) / 2;
        float level = (float)constant.Level;
        float scale = RunScale * (float)constant.Scale;
        var starts = new Average();
        var best = new Excursion(double.NegativeInfinity, 0, [], 0);
        int tried = 0;
        for (int start = 0; start < points.Count - 1; start++)
        {
            // The second point must agree too, or one cosmic ray would pass for a flare.
            float first = points.Values[start] - level;
            float second = points.Values[start + 1] - level;
            if (sign * first < MinDeviate * scale * MathF.Sqrt(points.Variances[start]) || sign * second <= 0)
                continue;
            foreach (float[] shape in shapes)
            {
                if (shape.Length > points.Count / 2 + 1)
                    continue;
                Vector256<float> product = Vector256<float>.One;
                for (int i = 0; i < shape.Length && start + i < points.Count; i++)
                {
                    float error = scale * MathF.Sqrt(points.Variances[start + i]);
                    float deviate = (points.Values[start + i] - level) / error;
                    product *= Ratio(
                        RunDegrees,
                        deviate,
                        Vector256.Create(deviate) - (Sizes * (first * shape[i] / error))
                    );
                    product = Vector256.MinNative(product, Vector256.Create(1e30f));
                }

                int top = 0;
                for (int lane = 1; lane < Vector256<float>.Count; lane++)
                    top = product[lane] > product[top] ? lane : top;
                if (!(product[top] > 1))
                    continue;
                Vector256<float> relative = product / product[top];
                double logSum =
                    (Power * Math.Log(product[top]))
                    + Math.Log(Vector256.Sum(relative * relative * relative * Vector256.Sqrt(relative)));
                starts.Add(logSum);
                tried++;
                if (logSum > best.LogEvidence)
                    best = new Excursion(logSum, start, shape, first * Sizes[top]);
            }
        }

        double choices = SizeSteps * shapes.Length * points.Count;
        double logTotal = tried == 0 ? 0 : starts.LogMeanWeight + Math.Log(tried);
        return best with { LogEvidence = logTotal - Math.Log(choices) };
    }
}
