using System.Numerics.Tensors;
using UncleVal.Statistics;

namespace UncleVal.Search;

/// <summary>A straight line through a series, and how widely the series scatters about it.</summary>
/// <param name="Level">Its value at time zero.</param>
/// <param name="Slope">Its change in a day.</param>
/// <param name="Scale">The factor on the errors that fits best.</param>
/// <param name="LogLikelihood">With that factor.</param>
/// <param name="SlopeErr">The standard error of the slope, where one was fitted.</param>
internal readonly record struct Line(double Level, double Slope, double Scale, double LogLikelihood, double SlopeErr);

/// <summary>
/// Values in time order, with Student-t noise whose scale is free: only the ratios of the variances are believed.
/// </summary>
/// <param name="Times">Days from the middle of the curve.</param>
/// <param name="Values">The values.</param>
/// <param name="Variances">The squares of their errors.</param>
internal sealed record Series(float[] Times, float[] Values, float[] Variances)
{
    /// <summary>The noise has Student's t with so many degrees of freedom, which suits real surveys.</summary>
    public const float Degrees = 4;

    /// <summary>The scale of that distribution that best fits N(0,1) noise.</summary>
    public const double GaussianScale = 0.832;

    /// <summary>Repeated or rounded values would otherwise bring the scale down to zero.</summary>
    public const float MinScale = 0.05f;

    private const int MaxIterations = 20;

    /// <summary>A fit ends when a step gains less than this in ln L.</summary>
    private const double Tolerance = 0.01;

    public int Count => Values.Length;

    public float Span => Times[^1] - Times[0];

    /// <summary>The weight of a point whose squared residual, in units of the scale, is this.</summary>
    public static float WeightOf(float square) => (Degrees + 1) / (Degrees + square);

    /// <summary>The same series less a model of it.</summary>
    public Series Less(ReadOnlySpan<float> model)
    {
        float[] residuals = new float[Count];
        TensorPrimitives.Subtract(Values, model, residuals);
        return this with { Values = residuals };
    }

    public Line FitConstant() => Fit(hasSlope: false, start: null);

    public Line FitTrend(Line constant) => Fit(hasSlope: true, constant);

    /// <summary>Less the terms that every model of this series shares.</summary>
    public double LogLikelihood(double level, double slope, double scale)
    {
        float[] terms = Squares(level, slope);
        TensorPrimitives.Divide(terms, (float)(Degrees * scale * scale), terms);
        TensorPrimitives.Add(terms, 1, terms);
        TensorPrimitives.Log<float>(terms, terms);
        return -((Degrees + 1) / 2 * TensorPrimitives.Sum<float>(terms)) - (Count * Math.Log(scale));
    }

    /// <summary>How closely each point follows the last. No point counts for more than two errors.</summary>
    /// <param name="constant">The level and the scale.</param>
    /// <param name="groups">If given, only neighbours with the same number here make a pair.</param>
    /// <param name="isAcross">Whether only those with different numbers do instead.</param>
    public (double Correlation, int Pairs) Correlation(Line constant, int[]? groups = null, bool isAcross = false)
    {
        float limit = (float)(2 * constant.Scale / GaussianScale);
        double products = 0;
        double squares = 0;
        int pairs = 0;
        float last = 0;
        for (int i = 0; i < Count; i++)
        {
            float own = Math.Clamp((Values[i] - (float)constant.Level) / MathF.Sqrt(Variances[i]), -limit, limit);
            if (i > 0 && (groups?[i] == groups?[i - 1]) != isAcross)
            {
                products += own * last;
                squares += ((own * own) + (last * last)) / 2;
                pairs++;
            }
            last = own;
        }
        return (squares > 0 ? products / squares : 0, pairs);
    }

    /// <summary>Reweighted least squares, from the median and the median deviation.</summary>
    private Line Fit(bool hasSlope, Line? start)
    {
        double level = start?.Level ?? Median.Of(Values);
        double slope = 0;
        double slopeErr = 0;
        double scale = start?.Scale ?? Math.Max(MinScale, Median.ToSigma * Math.Sqrt(Median.Of(Squares(level, 0))));
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            (double w, double wt, double wtt, double wr, double wrt, double wrr, double weights) = Sums(
                level,
                slope,
                scale
            );
            double timeSpread = wtt - (wt * wt / w);
            double slopeStep = hasSlope && timeSpread > 0 ? (wrt - (wt * wr / w)) / timeSpread : 0;
            double levelStep = (wr - (slopeStep * wt)) / w;
            double explained = (levelStep * wr) + (slopeStep * wrt);

            // Dividing by the sum of the weights and not by their number converges sooner, to the same answer.
            double newScale = Math.Max(MinScale, Math.Sqrt(Math.Max(0, wrr - explained) / weights));
            double gain = (explained / (2 * scale * scale)) + (Count * Math.Pow(Math.Log(newScale / scale), 2));
            level += levelStep;
            slope += slopeStep;
            scale = newScale;
            slopeErr = scale / Math.Sqrt(timeSpread);
            if (gain < Tolerance)
                break;
        }
        return new Line(level, slope, scale, LogLikelihood(level, slope, scale), slopeErr);
    }

    private float[] Squares(double level, double slope)
    {
        float[] squares = new float[Count];
        TensorPrimitives.MultiplyAdd(Times, (float)-slope, Values, squares);
        TensorPrimitives.Subtract(squares, (float)level, squares);
        TensorPrimitives.Multiply<float>(squares, squares, squares);
        TensorPrimitives.Divide<float>(squares, Variances, squares);
        return squares;
    }

    /// <summary>
    /// The weighted sums of 1, t, t², r, rt and r² for the residuals r, and the sum of the t weights.
    /// </summary>
    private (double, double, double, double, double, double, double) Sums(double level, double slope, double scale)
    {
        double w = 0,
            wt = 0,
            wtt = 0,
            wr = 0,
            wrt = 0,
            wrr = 0,
            weights = 0;
        double squaredScale = scale * scale;
        for (int i = 0; i < Count; i++)
        {
            double time = Times[i];
            double residual = Values[i] - level - (slope * time);
            double weight =
                (Degrees + 1) * squaredScale / ((Degrees * squaredScale * Variances[i]) + (residual * residual));
            w += weight;
            wt += weight * time;
            wtt += weight * time * time;
            wr += weight * residual;
            wrt += weight * residual * time;
            wrr += weight * residual * residual;
            weights += weight * Variances[i];
        }
        return (w, wt, wtt, wr, wrt, wrr, weights);
    }
}
