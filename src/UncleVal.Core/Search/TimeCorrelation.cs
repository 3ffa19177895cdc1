using UncleVal.Variability;

namespace UncleVal.Search;

/// <summary>The <see cref="RankAutocorrelation"/> of an object's bands, averaged by their inverse variances.</summary>
internal static class TimeCorrelation
{
    /// <summary>In fewer points even a perfectly smooth curve is no rarer than 1 in 100.</summary>
    private const int MinLength = 6;

    /// <summary>Keeps the logarithm finite for a perfectly smooth curve.</summary>
    private const double MaxSquare = 0.999;

    public static Effect Of(ObjectResiduals residuals)
    {
        double sum = 0;
        double total = 0;
        for (int band = 0; band < residuals.Curves.Length; band++)
        {
            if (residuals.Curves[band].Count < MinLength)
                continue;
            Effect own = RankAutocorrelation.EffectOf(residuals.Residuals.AsSpan(residuals.RangeOf(band)));
            sum += Unbounded(own) / (own.Error * own.Error);
            total += 1 / (own.Error * own.Error);
        }
        return total > 0 ? new Effect((float)(sum / total), (float)(1 / Math.Sqrt(total))) : Effect.None;
    }

    /// <summary>
    /// A correlation cannot pass 1, so its tail is lighter than a Gaussian's. This stretches it to match, taking it to
    /// be spread like a sample correlation of the same variance.
    /// </summary>
    private static double Unbounded(Effect correlation)
    {
        double variance = correlation.Error * correlation.Error;
        double square = Math.Min(MaxSquare, correlation.Value * correlation.Value);
        return double.CopySign(Math.Sqrt(-(1 - (1.5 * variance)) * Math.Log(1 - square)), correlation.Value);
    }
}
