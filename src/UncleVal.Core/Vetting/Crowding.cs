namespace UncleVal.Vetting;

/// <summary>
/// Learns the limit of a sign of artefacts from where the candidates crowd. True variables know nothing of their
/// neighbours, so they are as common at any value of the sign, and an excess at its small values is made of artefacts.
/// </summary>
internal static class Crowding
{
    /// <summary>
    /// The least log likelihood ratio of a crowd against chance. It is that of 3.5σ, which allows for the many limits
    /// that are tried (the scan statistic of Kulldorff 1997).
    /// </summary>
    private const double MinEvidence = 6;

    /// <summary>
    /// The value at which the share of the objects that stand out has fallen to <paramref name="crowdedRate"/>, or −∞
    /// if chance could explain the crowd.
    /// </summary>
    /// <param name="objects">Each one's value of the sign, and whether it stands out.</param>
    /// <param name="usualRate">The share that stands out where there are no artefacts.</param>
    /// <param name="crowdedRate">The share that counts as a crowd.</param>
    public static float Limit(IEnumerable<(float Sign, bool StandsOut)> objects, double usualRate, double crowdedRate)
    {
        // The excess over the crowded rate grows for as long as the objects exceed that rate, so its peak is the limit.
        (float Limit, int Objects, int Crowd) best = (float.NegativeInfinity, 0, 0);
        (float Limit, int Objects, int Crowd) inside = best;
        foreach ((float sign, bool standsOut) in objects.Where(one => float.IsFinite(one.Sign)).Order())
        {
            if (sign > inside.Limit && Excess(inside) > Excess(best))
                best = inside;
            inside = (sign, inside.Objects + 1, inside.Crowd + (standsOut ? 1 : 0));
        }
        if (Excess(inside) > Excess(best))
            best = inside;

        double evidence =
            Surprise(best.Crowd, usualRate * best.Objects)
            + Surprise(best.Objects - best.Crowd, (1 - usualRate) * best.Objects);
        return evidence >= MinEvidence ? best.Limit : float.NegativeInfinity;

        double Excess((float, int Objects, int Crowd) part) => part.Crowd - (crowdedRate * part.Objects);
    }

    /// <summary>One term of a binomial's log likelihood ratio.</summary>
    private static double Surprise(int count, double expected) => count == 0 ? 0 : count * Math.Log(count / expected);
}
