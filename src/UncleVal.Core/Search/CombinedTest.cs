using UncleVal.Variability;

namespace UncleVal.Search;

/// <summary>
/// Makes one p-value of an object's kinds of evidence. Each kind gets a share of the false alarms, and the object is as
/// significant as its strongest kind for its share (a weighted Šidák correction).
/// </summary>
internal static class CombinedTest
{
    /// <summary>Nearly every variable shows in its scatter, so that gets the largest share.</summary>
    private static readonly double[] Shares = [0.55, 0.2, 0.1, 0.15];

    /// <summary>The logarithm of the chance that a constant star would show as much.</summary>
    public static double LogChance(in Effects effects, NullCell cell)
    {
        Span<double> each = stackalloc double[Effects.Count];
        double total = LogChancesOverShares(effects, cell, each);
        double least = System.Numerics.Tensors.TensorPrimitives.Min<double>(each);
        double logNone = 0;
        for (int kind = 0; kind < each.Length; kind++)
        {
            if (effects[kind].IsMeasured)
                logNone += Math.Log(1 - Math.Min(1, Shares[kind] / total * Math.Exp(least)));
        }
        return NormalTail.LogChanceOfAny(logNone, least);
    }

    /// <summary>
    /// The kinds that would each have been enough alone to reach a chance, and the strongest in any case.
    /// </summary>
    public static VariabilityEvidence Fired(in Effects effects, NullCell cell, double logThreshold)
    {
        Span<double> each = stackalloc double[Effects.Count];
        LogChancesOverShares(effects, cell, each);
        double limit = Math.Max(logThreshold, System.Numerics.Tensors.TensorPrimitives.Min<double>(each));
        VariabilityEvidence fired = VariabilityEvidence.None;
        for (int kind = 0; kind < each.Length; kind++)
        {
            if (each[kind] <= limit)
                fired |= (VariabilityEvidence)(1 << kind);
        }
        return fired;
    }

    /// <summary>
    /// Returns the sum of the shares of the kinds that are measured, among which the false alarms are divided.
    /// </summary>
    private static double LogChancesOverShares(in Effects effects, NullCell cell, Span<double> each)
    {
        double total = 0;
        for (int kind = 0; kind < each.Length; kind++)
            total += effects[kind].IsMeasured ? Shares[kind] : 0;
        for (int kind = 0; kind < each.Length; kind++)
        {
            Effect effect = effects[kind];
            each[kind] = effect.IsMeasured
                ? NormalTail.LogChanceAbove(cell[kind].Deviate(effect)) - Math.Log(Shares[kind] / total)
                : double.PositiveInfinity;
        }
        return total;
    }
}
