using System.Numerics;
using UncleVal.Variability;

namespace UncleVal.Search;

/// <summary>
/// The least likely run of consecutive points on one side of the mean, in one band or in all together. A run of k
/// points that all lie beyond g has the chance 2·Φ(−g)ᵏ, so a run is as strong as its weakest point, and one outlier
/// makes none. The effect is the normal deviate of that chance, allowing for the number of runs that were tried.
/// </summary>
internal static class OutlierRun
{
    /// <summary>A longer excursion shows in the scatter and in the correlation.</summary>
    private const int MaxLength = 6;

    public static Effect Of(ObjectResiduals residuals)
    {
        // For each length, the weakest point of the strongest run.
        Span<float> best = stackalloc float[MaxLength + 1];
        best.Clear();
        for (int band = 0; band < residuals.Curves.Length; band++)
            Search(residuals.Deviates.AsSpan(residuals.RangeOf(band)), best);
        Search(Array.ConvertAll(residuals.TimeOrder, point => residuals.Deviates[point]), best);

        double logChance = 0;
        for (int length = 2; length <= MaxLength; length++)
        {
            if (best[length] > 0)
                logChance = Math.Min(logChance, Math.Log(2) + (length * NormalTail.LogChanceAbove(best[length])));
        }
        double trials = (residuals.Deviates.Length + residuals.TimeOrder.Length) * (MaxLength - 1.0);
        double logAny = NormalTail.LogChanceOfAny(
            trials * Math.Log(1 - Math.Exp(logChance)),
            logChance + Math.Log(trials)
        );
        return new Effect((float)NormalTail.DeviateOf(logAny), 1);
    }

    private static void Search(ReadOnlySpan<float> deviates, Span<float> best)
    {
        // Zeros are on neither side, so no run reaches into the padding.
        float[] padded = new float[deviates.Length + MaxLength + Vector<float>.Count];
        deviates.CopyTo(padded);
        Span<Vector<float>> strongest = stackalloc Vector<float>[MaxLength + 1];
        strongest.Clear();
        for (int start = 0; start < deviates.Length; start += Vector<float>.Count)
        {
            var lowest = new Vector<float>(padded, start);
            Vector<float> highest = lowest;
            for (int length = 2; length <= MaxLength; length++)
            {
                var last = new Vector<float>(padded, start + length - 1);
                lowest = Vector.MinNative(lowest, last);
                highest = Vector.MaxNative(highest, last);
                strongest[length] = Vector.MaxNative(strongest[length], Vector.MaxNative(lowest, -highest));
            }
        }
        for (int length = 2; length <= MaxLength; length++)
        {
            for (int lane = 0; lane < Vector<float>.Count; lane++)
                best[length] = Math.Max(best[length], strongest[length][lane]);
        }
    }
}
