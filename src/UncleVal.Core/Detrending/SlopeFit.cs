namespace UncleVal.Detrending;

/// <summary>
/// The weighted regression of one curve's residuals on one regressor, with each point left out in turn.
/// </summary>
internal sealed class SlopeFit
{
    /// <summary>In fewer points a chance correlation is too likely to tell from a response.</summary>
    public const int MinLength = 8;

    /// <summary>
    /// A response below this many errors changes the variance by under 0.1%, and is not worth removing.
    /// </summary>
    private const float NegligibleSlope = 0.03f;

    /// <summary>Bounds the allowance for a smooth curve at 39 times the variance of independent points.</summary>
    private const double MaxSerialCorrelation = 0.95;

    // Both are centred on their weighted means, and the regressor has a spread of 1.
    private readonly float[] regressor;
    private readonly float[] residuals;

    /// <summary>Relative weights. A measurement of the typical error has 1.</summary>
    private readonly float[] weights;

    private readonly double totalWeight;
    private readonly double products;
    private readonly double squares;
    private readonly int count;
    private readonly double inflation;

    private SlopeFit(float[] regressor, float[] residuals, float[] weights, double totalWeight, int count)
    {
        this.regressor = regressor;
        this.residuals = residuals;
        this.weights = weights;
        this.totalWeight = totalWeight;
        this.count = count;
        for (int i = 0; i < weights.Length; i++)
        {
            products += weights[i] * regressor[i] * residuals[i];
            squares += weights[i] * residuals[i] * residuals[i];
        }
        inflation = SerialInflation(products / totalWeight);
    }

    /// <summary>From all the points.</summary>
    public SlopeEstimate Estimate => EstimateFrom(totalWeight, products, squares, count);

    /// <summary>Null if too few points have a weight and a value of the regressor, or if it does not vary.</summary>
    /// <param name="values">The regressor, NaN where it is missing. The fit takes the array over.</param>
    /// <param name="residuals">In units of the curve's typical error.</param>
    /// <param name="weights">Their inverse variances, and 0 for a point that has no say.</param>
    public static SlopeFit? Of(float[] values, ReadOnlySpan<float> residuals, ReadOnlySpan<float> weights)
    {
        float[] own = new float[values.Length];
        double total = 0;
        double valueSum = 0;
        double residualSum = 0;
        int count = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (!(weights[i] > 0 && float.IsFinite(values[i])))
                continue;
            own[i] = weights[i];
            total += own[i];
            valueSum += (double)own[i] * values[i];
            residualSum += own[i] * residuals[i];
            count++;
        }
        if (count < MinLength)
            return null;

        float[] centred = new float[values.Length];
        float valueMean = (float)(valueSum / total);
        float residualMean = (float)(residualSum / total);
        double variance = 0;
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = float.IsFinite(values[i]) ? values[i] - valueMean : 0;
            centred[i] = own[i] > 0 ? residuals[i] - residualMean : 0;
            variance += own[i] * values[i] * values[i] / total;
        }
        if (!(variance > 0))
            return null;
        System.Numerics.Tensors.TensorPrimitives.Divide(values, (float)Math.Sqrt(variance), values);
        return new SlopeFit(values, centred, own, total, count);
    }

    /// <summary>
    /// Takes the response out of the residuals, and adds its uncertainty to their variances. Each point's correction
    /// comes from the other points alone, so neither its noise nor a flare in it can be fitted away.
    /// </summary>
    public void Remove(SlopePrior prior, Span<float> from, Span<float> variances)
    {
        SlopeEstimate overall = prior.Posterior(Estimate);
        bool isNegligible = Math.Abs(overall.Value) < NegligibleSlope;
        for (int i = 0; i < regressor.Length; i++)
        {
            SlopeEstimate slope = isNegligible ? overall with { Value = 0 } : prior.Posterior(Without(i));
            from[i] -= slope.Value * regressor[i];
            variances[i] += slope.Variance * regressor[i] * regressor[i];
        }
    }

    private SlopeEstimate Without(int i)
    {
        // Deleting a point moves the means too, which makes its share of each centred sum larger.
        double weight = weights[i] * totalWeight / (totalWeight - weights[i]);
        return EstimateFrom(
            totalWeight - (weight * regressor[i] * regressor[i]),
            products - (weight * regressor[i] * residuals[i]),
            squares - (weight * residuals[i] * residuals[i]),
            weights[i] > 0 ? count - 1 : count
        );
    }

    /// <summary>
    /// The noise is the curve's own scatter about the line, so a variable star's slope is that much less certain.
    /// </summary>
    private SlopeEstimate EstimateFrom(
        double regressorSquares,
        double crossProducts,
        double residualSquares,
        int points
    )
    {
        // A regressor that only the deleted point moved tells nothing of the slope.
        const float Unconstrained = 1e12f;
        if (!(regressorSquares > 1e-4 * totalWeight))
            return new SlopeEstimate(0, Unconstrained);
        double slope = crossProducts / regressorSquares;
        double noise = Math.Max(1, (residualSquares - (slope * crossProducts)) / (points - 2));
        return new SlopeEstimate((float)slope, (float)(inflation * noise / regressorSquares));
    }

    /// <summary>
    /// A slow variable matches a slow regressor, such as a season's seeing, far more often than independent points
    /// would. Bartlett's factor (1 + ρ₁ρ₂)/(1 − ρ₁ρ₂), from their lag-one correlations, allows for that.
    /// </summary>
    private double SerialInflation(double slope)
    {
        double residualLagged = 0;
        double residualSquares = 0;
        double regressorLagged = 0;
        double lastResidual = 0;
        double lastValue = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            if (weights[i] == 0)
                continue;
            double root = MathF.Sqrt(weights[i]);
            double value = root * regressor[i];
            double residual = (root * residuals[i]) - (slope * value);
            residualLagged += residual * lastResidual;
            residualSquares += residual * residual;
            regressorLagged += value * lastValue;
            lastResidual = residual;
            lastValue = value;
        }
        double product = residualLagged / residualSquares * (regressorLagged / totalWeight);
        double correlation = product > 0 ? Math.Min(product, MaxSerialCorrelation) : 0;
        return (1 + correlation) / (1 - correlation);
    }
}
