using UncleVal.Variability;

namespace UncleVal.Search;

/// <summary>The <see cref="RankAutocorrelation"/> of an object's bands, averaged by their inverse variances.</summary>
internal static class TimeCorrelation
{
    /// <summary>In fewer points even a perfectly smooth curve is no rarer than 1 in 100.</summary>
    private const int MinLength = 6;

    public static Effect Of(ObjectResiduals residuals)
    {
        double sum = 0;
        double total = 0;
        for (int band = 0; band < residuals.Curves.Length; band++)
        {
            if (residuals.Curves[band].Count < MinLength)
                continue;
            Effect own = RankAutocorrelation.EffectOf(residuals.Residuals.AsSpan(residuals.RangeOf(band)));
            sum += own.Value / (own.Error * own.Error);
            total += 1 / (own.Error * own.Error);
        }
        return total > 0 ? new Effect((float)(sum / total), (float)(1 / Math.Sqrt(total))) : Effect.None;
    }
}
