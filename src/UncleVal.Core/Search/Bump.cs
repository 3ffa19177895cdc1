using System.Numerics.Tensors;
using UncleVal.Algebra;

namespace UncleVal.Search;

/// <summary>
/// An event: Height / cosh((t − Peak) / width), with one width before the peak and another after it. Its wings fall
/// exponentially, between those of a supernova and of microlensing.
/// </summary>
internal readonly record struct Bump(double Level, double Height, double Peak, double Rise, double Fall)
{
    /// <summary>1/cosh falls to one half at this many widths.</summary>
    private const double HalfHeightWidths = 1.317;

    /// <summary>A single night that stands out may be a bad one.</summary>
    private const int MinNights = 2;

    /// <summary>No simple shape matches a real event to better than this share of its flux.</summary>
    private const double ShapeError = 0.1;

    /// <summary>In the first scan no night counts for more than this many errors.</summary>
    private const float MaxDeviate = 4;

    private const int MaxIterations = 15;

    /// <summary>The full width at half height.</summary>
    public double Duration => HalfHeightWidths * (Rise + Fall);

    /// <summary>
    /// The stretch of nights that lies most surely above the rest, and by how many standard errors. Lengths double, and
    /// a long stretch moves in long steps, so the work is linear in the nights.
    /// </summary>
    public static (Range Nights, double Deviate) Scan(Series series, Line constant)
    {
        double[] sums = new double[series.Count + 1];
        double[] precisions = new double[series.Count + 1];
        for (int i = 0; i < series.Count; i++)
        {
            double error = constant.Scale / Series.GaussianScale * Math.Sqrt(series.Variances[i]);
            sums[i + 1] =
                sums[i] + (Math.Clamp((series.Values[i] - constant.Level) / error, -MaxDeviate, MaxDeviate) / error);
            precisions[i + 1] = precisions[i] + (1 / (error * error));
        }

        (Range Nights, double Deviate) best = (0..MinNights, 0);
        for (int length = MinNights; length <= series.Count / 2; length += (length + 1) / 2)
        {
            for (int start = 0; start + length <= series.Count; start += (length + 3) / 4)
            {
                double precision = precisions[start + length] - precisions[start];
                double share = precision / precisions[^1];
                double excess = sums[start + length] - sums[start] - (share * sums[^1]);
                double deviate = excess / Math.Sqrt(precision * (1 - share));
                if (deviate > best.Deviate && double.IsFinite(deviate))
                    best = (start..(start + length), deviate);
            }
        }
        return best;
    }

    /// <summary>The three nights whose lowest is highest: a short event, which a long swell can outweigh.</summary>
    public static Range Highest(Series series)
    {
        const int Length = 3;
        float LowestFrom(int start) => TensorPrimitives.Min<float>(series.Values.AsSpan(start, Length));
        int best = Enumerable.Range(0, series.Count - Length + 1).MaxBy(LowestFrom);
        return best..(best + Length);
    }

    /// <summary>Damped Gauss-Newton steps under Student-t weights, from the moments of the stretch.</summary>
    public static Bump Fit(Series series, Line constant, Range nights)
    {
        Bump bump = Guess(series, constant, nights);
        double scale = constant.Scale;
        double minWidth = Math.Min(bump.Rise, series.Span) / 100;
        double maxWidth = series.Span / 4;
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            (Matrix information, double[] gradient, scale) = bump.Linearised(series, scale);

            // A step may change each parameter by about its own size, and those that the data leave open stay put.
            double width = bump.Rise + bump.Fall;
            double[] trust = [bump.Height * bump.Height, bump.Height * bump.Height / 4, width * width / 16, 0.1, 0.1];
            double[] step = information.PosteriorCovariance(trust).Times(gradient);
            double shortening =
                1 / Math.Max(1, step.Zip(trust, (own, limit) => Math.Abs(own) / Math.Sqrt(limit) / 1.5).Max());
            if (!double.IsFinite(shortening))
                break;
            bump = new Bump(
                bump.Level + (shortening * step[0]),
                bump.Height + (shortening * step[1]),
                Math.Clamp(bump.Peak + (shortening * step[2]), series.Times[0], series.Times[^1]),
                Math.Clamp(bump.Rise * Math.Exp(shortening * step[3]), minWidth, maxWidth),
                Math.Clamp(bump.Fall * Math.Exp(shortening * step[4]), minWidth, maxWidth)
            );
            if (TensorPrimitives.Dot<double>(step, gradient) < 0.2)
                break;
        }
        return bump;
    }

    public float[] At(float[] times)
    {
        float[] values = new float[times.Length];
        for (int i = 0; i < times.Length; i++)
            values[i] = (float)At(times[i]);
        return values;
    }

    public double At(double time) => Level + (Height * Shape(time).Value);

    private static Bump Guess(Series series, Line constant, Range nights)
    {
        // The lower of each two neighbours stands for both, so that one bad night cannot be the peak.
        (int start, int length) = nights.GetOffsetAndLength(series.Count);
        double weights = 0;
        double times = 0;
        double squares = 0;
        double cubes = 0;
        for (int i = start + 1; i < start + length; i++)
        {
            double excess = Math.Max(0, Math.Min(series.Values[i], series.Values[i - 1]) - constant.Level) + 1e-12;
            double time = (series.Times[i] + series.Times[i - 1]) / 2.0;
            weights += excess * excess;
            times += excess * excess * time;
            squares += excess * excess * time * time;
            cubes += excess * excess * excess;
        }
        double peak = times / weights;
        double step = (series.Times[start + length - 1] - series.Times[start]) / (double)length;
        double width = Math.Max(1e-6, Math.Max(step, Math.Sqrt(Math.Max(0, (squares / weights) - (peak * peak)))));
        return new Bump(constant.Level, cubes / weights, peak, width, width);
    }

    /// <summary>The shape, and minus its logarithmic derivative by the number of widths.</summary>
    private (double Value, double Steepness, double Widths) Shape(double time)
    {
        const double Far = 15;
        double widths = (time - Peak) / (time < Peak ? Rise : Fall);
        if (Math.Abs(widths) > Far)
            return (0, 0, widths);
        double rising = Math.Exp(widths);
        double sum = rising + (1 / rising);
        return (2 / sum, (rising - (1 / rising)) / sum, widths);
    }

    /// <summary>The normal equations for the level, height, peak, ln rise and ln fall, and a better scale.</summary>
    private (Matrix Information, double[] Gradient, double Scale) Linearised(Series series, double scale)
    {
        var information = new Matrix(5);
        double[] gradient = new double[5];
        Span<double> slopes = stackalloc double[5];
        double squares = 0;
        double weights = 0;
        for (int i = 0; i < series.Count; i++)
        {
            (double shape, double steepness, double widths) = Shape(series.Times[i]);
            double residual = series.Values[i] - Level - (Height * shape);
            double misfit = ShapeError * Height * shape;
            double variance = (scale * scale * series.Variances[i]) + (misfit * misfit);
            double weight = Series.WeightOf((float)(residual * residual / variance));
            squares += weight * residual * residual / variance;
            weights += weight;
            weight /= variance;

            double change = Height * shape * steepness;
            slopes[0] = 1;
            slopes[1] = shape;
            slopes[2] = change / (widths < 0 ? Rise : Fall);
            slopes[3] = widths < 0 ? change * widths : 0;
            slopes[4] = widths < 0 ? 0 : change * widths;
            for (int row = 0, rows = shape == 0 ? 1 : 5; row < rows; row++)
            {
                gradient[row] += weight * slopes[row] * residual;
                for (int column = 0; column < rows; column++)
                    information[row, column] += weight * slopes[row] * slopes[column];
            }
        }
        return (information, gradient, Math.Max(Series.MinScale, scale * Math.Sqrt(squares / weights)));
    }
}
