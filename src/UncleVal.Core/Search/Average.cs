namespace UncleVal.Search;

/// <summary>A mean under weights that are given by their logarithms, as likelihoods are.</summary>
internal struct Average
{
    private double logUnit;
    private double weights;
    private double sum;
    private int count;

    public readonly double Mean => sum / weights;

    /// <summary>
    /// The logarithm of the mean weight: the evidence, if each weight is the likelihood of one choice.
    /// </summary>
    public readonly double LogMeanWeight => count == 0 ? double.NegativeInfinity : logUnit + Math.Log(weights / count);

    /// <summary>The evidence of a model that is one or the other of two, with even odds.</summary>
    public static double OfEither(double first, double second) =>
        Math.Max(first, second) + Math.Log((1 + Math.Exp(-Math.Abs(first - second))) / 2);

    public void Add(double logWeight, double value = 0)
    {
        if (count++ == 0 || logWeight > logUnit)
        {
            double shrink = count == 1 ? 0 : Math.Exp(logUnit - logWeight);
            weights *= shrink;
            sum *= shrink;
            logUnit = logWeight;
        }
        double weight = Math.Exp(logWeight - logUnit);
        weights += weight;
        sum += weight * value;
    }
}
