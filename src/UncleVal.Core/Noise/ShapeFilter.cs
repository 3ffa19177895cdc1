using UncleVal.Photometry;
using UncleVal.Splits;
using UncleVal.Statistics;

namespace UncleVal.Noise;

/// <summary>
/// Keeps variables from teaching the noise model. How much a star scatters proves nothing, since that is what is to be
/// learned, so it goes by shape alone: signal is smooth from night to night, or spends its time at its extremes, and
/// noise does neither. One short curve shows little of its shape, so each is judged together with the stars of like
/// brightness and like scatter. That works even where every one of them varies.
/// </summary>
internal static class ShapeFilter
{
    /// <summary>
    /// A star varies if signal makes up more than this share of its variance. The slow noise of the brightest stars of
    /// ground-based surveys reaches about 0.4.
    /// </summary>
    private const double MinSignalShare = 0.55;

    /// <summary>Where more of the curves vary than this, the rest were most likely missed by chance.</summary>
    private const double MaxVariableShare = 0.8;

    /// <summary>A sinusoid's excess kurtosis. Noise dilutes it by the square of the signal's share.</summary>
    private const double SinusoidKurtosis = -1.5;

    /// <summary>Fewer values than this have no kurtosis to speak of.</summary>
    private const int MinValues = 5;

    /// <summary>
    /// A curve of few nights is judged by its single values only if a night holds this many. Shorter runs are lumps of
    /// night noise, which look both smooth and light-tailed.
    /// </summary>
    private const int MinRun = 30;

    /// <summary>A value counts up to this many robust widths, so that an outlier does not hide the shape.</summary>
    private const double MaxDeviate = 3;

    /// <summary>
    /// The size of a cell of like stars: a magnitude of a star's own photon noise, and 15% in scatter.
    /// </summary>
    private const double LogSignalToNoiseStep = 0.46;
    private const double LogScatterStep = 0.15;

    /// <summary>
    /// In units of the limit, a cell's mean lies within about 1 of noise, and its stars within half of that of the
    /// mean.
    /// </summary>
    private const double CellVariance = 1;
    private const double StarVariance = 0.25;

    /// <summary>Sets <see cref="LightCurve.IsVariable"/> on every curve of the objects that vary in any band.</summary>
    public static void Mark(IReadOnlyList<LightCurve> curves)
    {
        var shapes = new Shape[curves.Count];
        Parallel.For(0, shapes.Length, c => shapes[c] = ShapeOf(curves[c]));
        bool[] isSmooth = PassLimit(shapes, shape => shape.Smoothness);
        bool[] isSpread = PassLimit(shapes, shape => shape.LightnessOfTails);
        HashSet<ObjectKey> varying = [.. curves.Where((_, c) => isSmooth[c] || isSpread[c]).Select(curve => curve.Id)];
        bool allVary = curves.Count(curve => varying.Contains(curve.Id)) > MaxVariableShare * curves.Count;
        foreach (LightCurve curve in curves)
            curve.IsVariable |= allVary || varying.Contains(curve.Id);
    }

    /// <summary>Draws each star's statistic towards the mean of its cell and the eight around it.</summary>
    private static bool[] PassLimit(Shape[] shapes, Func<Shape, Estimate> statistic)
    {
        Dictionary<(int, int), (double Sum, double Weight)> cells = [];
        foreach (Shape shape in shapes.Where(shape => statistic(shape).Error > 0))
        {
            (double value, double error) = statistic(shape);
            for (int neighbour = 0; neighbour < 9; neighbour++)
            {
                int across = (neighbour / 3) - 1;
                int up = (neighbour % 3) - 1;
                double weight = 1 / ((error * error) + StarVariance) / (1 + Math.Abs(across)) / (1 + Math.Abs(up));
                (int, int) cell = (shape.Cell.Brightness + across, shape.Cell.Scatter + up);
                (double sum, double total) = cells.GetValueOrDefault(cell);
                cells[cell] = (sum + (weight * value), total + weight);
            }
        }

        return Array.ConvertAll(shapes, shape =>
        {
            (double sum, double weight) = cells.GetValueOrDefault(shape.Cell);
            double ofCell = sum / (weight + (1 / CellVariance));
            (double value, double error) = statistic(shape);
            return (error > 0 ? double.Lerp(ofCell, value, StarVariance / (StarVariance + (error * error))) : ofCell)
                > 1;
        });
    }

    private static Shape ShapeOf(LightCurve curve)
    {
        (float[] values, float[] errors) = NightlyMeans(curve);
        if (values.Length < MinValues && curve.Count >= MinRun * values.Length)
            (values, errors) = (curve.Flux.ToArray(), curve.FluxErr.ToArray());

        // A value with a large error is drawn in, since it may lie far out by noise alone.
        float centre = (float)Median.Of(values);
        double width = Median.ToSigma * Median.Of([.. values.Select(value => Math.Abs(value - centre))]);
        double error = Median.Of(errors);
        double[] x =
        [
            .. values.Select((value, i) => (value - centre) / Math.Max(1, errors[i] / Math.Max(width, error))),
        ];
        for (int i = 0; i < x.Length; i++)
            x[i] = Math.Clamp(x[i], -MaxDeviate * width, MaxDeviate * width);

        int n = x.Length;
        double mean = x.Sum() / n;
        double squares = 0;
        double fourths = 0;
        double lagged = 0;
        for (int i = 0; i < n; i++)
        {
            double square = (x[i] - mean) * (x[i] - mean);
            squares += square;
            fourths += square * square;
            lagged += i == 0 ? 0 : (x[i] - mean) * (x[i - 1] - mean);
        }

        double signalToNoise = double.MaxNumber(1, BrightnessClasses.BrightnessOf(curve) / error);
        double scatter = Math.Sqrt(squares / Math.Max(1, n - 1)) / error;
        var cell = (
            (int)(Math.Log(signalToNoise) / LogSignalToNoiseStep),
            (int)Math.Floor(Math.Log(double.MaxNumber(scatter, 1e-6)) / LogScatterStep)
        );
        if (n < MinValues || !(squares > 0))
            return new Shape(cell, Estimate.None, Estimate.None);

        // Both are corrected for the bias that they have in a short run of Gaussian noise.
        double correlation = ((n * lagged / squares) + 1) / (n - 1);
        double kurtosis =
            (((n + 1.0) * n * fourths / (squares * squares)) - (3.0 * (n - 1))) * (n - 1) / (n - 2) / (n - 3);
        double kurtosisLimit = SinusoidKurtosis * MinSignalShare * MinSignalShare;
        return new Shape(
            cell,
            new Estimate(correlation / MinSignalShare, 1 / Math.Sqrt(n) / MinSignalShare),
            new Estimate(kurtosis / kurtosisLimit, Math.Sqrt(24.0 / (n - 2)) / -kurtosisLimit)
        );
    }

    /// <summary>
    /// One value for each night, so that a night's shared offset is not taken for smoothness. Its error is that of one
    /// measurement, so that stars with few and many a night lie in the same cell.
    /// </summary>
    private static (float[] Values, float[] Errors) NightlyMeans(LightCurve curve)
    {
        if (!curve.HasTimes)
            return ([], []);

        int[] nights = new int[curve.Count];
        Nights.Number(curve.Mjd, nights);
        List<float> values = [];
        List<float> errors = [];
        for (int start = 0, end = 0; start < nights.Length; start = end)
        {
            double sum = 0;
            double total = 0;
            for (; end < nights.Length && nights[end] == nights[start]; end++)
            {
                double weight = 1 / ((double)curve.FluxErr[end] * curve.FluxErr[end]);
                sum += weight * curve.Flux[end];
                total += weight;
            }
            values.Add((float)(sum / total));
            errors.Add((float)Math.Sqrt((end - start) / total));
        }
        return ([.. values], [.. errors]);
    }

    /// <summary>A curve's cell, and its two statistics in units of their limits.</summary>
    private readonly record struct Shape(
        (int Brightness, int Scatter) Cell,
        Estimate Smoothness,
        Estimate LightnessOfTails
    );
}
