using UncleVal.Variability;

namespace UncleVal.Search;

/// <summary>
/// The correlation between consecutive measurements of one night in different bands, as in Stetson's (1996) indices. It
/// is given as Fisher's atanh r, which is nearly Gaussian.
/// </summary>
internal static class BandAgreement
{
    /// <summary>The longest time between a pair, in days.</summary>
    private const double MaxGap = 0.5;

    private const int MinPairs = 6;

    /// <summary>A deviate counts up to this size, so that one bad night in two bands is not agreement.</summary>
    private const float MaxDeviate = 2.5f;

    /// <summary>Keeps atanh finite.</summary>
    private const double MaxCorrelation = 0.999;

    public static Effect Of(ObjectResiduals residuals)
    {
        int[] order = residuals.TimeOrder;
        double products = 0;
        double squares = 0;
        int pairs = 0;
        for (int k = 1; k < order.Length; k++)
        {
            if (
                Math.Abs(residuals.SortedTimes[k] - residuals.SortedTimes[k - 1]) > MaxGap
                || residuals.BandOf(order[k]) == residuals.BandOf(order[k - 1])
            )
            {
                continue;
            }
            float first = Math.Clamp(residuals.Deviates[order[k - 1]], -MaxDeviate, MaxDeviate);
            float second = Math.Clamp(residuals.Deviates[order[k]], -MaxDeviate, MaxDeviate);
            products += first * second;
            squares += ((first * first) + (second * second)) / 2;
            pairs++;
        }
        if (pairs < MinPairs || squares == 0)
            return Effect.None;
        return new Effect(
            (float)Math.Atanh(Math.Clamp(products / squares, -MaxCorrelation, MaxCorrelation)),
            1 / MathF.Sqrt(pairs - 1)
        );
    }
}
