using UncleVal.Visits;

namespace UncleVal.Detrending;

/// <summary>
/// Trends that no column explains, learned from the stars. Each half of the stars learns them for the other.
/// </summary>
internal static class LatentTrends
{
    /// <summary>The strongest pattern has settled by then, and one that has not is too weak to matter.</summary>
    private const int Iterations = 12;

    /// <summary>With fewer stars, a visit's value would be mostly the noise of one of them.</summary>
    private const int MinStars = 20;

    /// <summary>
    /// A residual counts up to this many times its curve's own scatter, so that no star can make a trend alone.
    /// </summary>
    private const float MaxDeviate = 3;

    /// <summary>
    /// A star that scatters by more than this many errors does not teach a trend. A fault of the instrument shows
    /// weakly in many stars, and transients that happen to rise together must not be taken for one.
    /// </summary>
    private const float MaxExcess = 2;

    /// <summary>
    /// The strongest pattern that the residuals share, by alternating regressions of the stars on the visits and of the
    /// visits on the stars, as in SysRem (Tamuz, Mazeh and Zucker 2005).
    /// </summary>
    public static Regressor Strongest(string name, IReadOnlyList<CurveResiduals> curves, VisitIndex index) =>
        FromHalves(name, curves, half =>
            StrongestOf(
                [.. half.Where(curve => curve.Excess < MaxExcess).Select(curve => Series.Of(curve, index))],
                index.Visits.Length
            )
        );

    /// <summary>
    /// How much larger than usual the reported errors of each visit's stars are. It follows the seeing and the sky
    /// where the catalog has no column for them.
    /// </summary>
    public static Regressor Depth(string name, IReadOnlyList<CurveResiduals> curves, VisitIndex index) =>
        FromHalves(name, curves, half => DepthOf(half, index));

    private static Regressor FromHalves(
        string name,
        IReadOnlyList<CurveResiduals> curves,
        Func<IEnumerable<CurveResiduals>, float[]> learn
    )
    {
        float[][] forHalf = new float[2][];
        Parallel.For(0, 2, half =>
            forHalf[half] = learn(
                curves.Where(curve =>
                    curve.VoterCount >= SlopeFit.MinLength && CurveResponse.HalfOf(curve.Curve) != half
                )
            )
        );
        return new Regressor(name, [.. forHalf[0], .. forHalf[1]]);
    }

    private static float[] DepthOf(IEnumerable<CurveResiduals> curves, VisitIndex index)
    {
        double[] sums = new double[index.Visits.Length];
        int[] counts = new int[sums.Length];
        foreach (CurveResiduals curve in curves)
        {
            float typical = Photometry.LightCurve.Centre(curve.Curve.FluxErr);
            for (int i = 0; i < curve.Slots.Length; i++)
            {
                if (curve.Slots[i] == VisitIndex.Unknown)
                    continue;
                sums[index.VisitOf(curve.Slots[i])] += MathF.Log(curve.Curve.FluxErr[i] / typical);
                counts[index.VisitOf(curve.Slots[i])]++;
            }
        }
        return [.. sums.Zip(counts, (sum, count) => (float)(sum / count))];
    }

    private static float[] StrongestOf(Series[] stars, int visitCount)
    {
        var random = new Random(0);
        float[] trend = [.. Enumerable.Range(0, visitCount).Select(_ => random.NextSingle() - 0.5f)];
        double[] sums = new double[visitCount];
        double[] weights = new double[visitCount];
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            Array.Clear(sums);
            Array.Clear(weights);
            foreach (Series star in stars)
            {
                float response = star.ResponseTo(trend);
                for (int k = 0; response != 0 && k < star.Visits.Length; k++)
                {
                    sums[star.Visits[k]] += response * star.Deviates[k];
                    weights[star.Visits[k]] += response * response;
                }
            }

            // The trend has a prior variance of 1.
            for (int visit = 0; visit < visitCount; visit++)
                trend[visit] = (float)(sums[visit] / (weights[visit] + 1));
        }
        return [.. trend.Select((value, visit) => weights[visit] > 0 ? value : float.NaN)];
    }

    /// <summary>One star's residuals on the visits that have enough stars, over its own scatter.</summary>
    private sealed record Series(int[] Visits, float[] Deviates)
    {
        public static Series Of(CurveResiduals curve, VisitIndex index)
        {
            List<int> visits = [];
            List<float> deviates = [];
            for (int i = 0; i < curve.Slots.Length; i++)
            {
                if (
                    curve.Slots[i] == VisitIndex.Unknown
                    || index.Visits[index.VisitOf(curve.Slots[i])].Stars < MinStars
                )
                {
                    continue;
                }
                visits.Add(index.VisitOf(curve.Slots[i]));
                deviates.Add(Math.Clamp(curve.Residuals[i] / (curve.Excess * curve.Sigma[i]), -MaxDeviate, MaxDeviate));
            }
            return new Series([.. visits], [.. deviates]);
        }

        /// <summary>The correlation with a trend, drawn to zero unless it exceeds what chance gives.</summary>
        public float ResponseTo(float[] trend)
        {
            float products = 0;
            float squares = 0;
            for (int k = 0; k < Visits.Length; k++)
            {
                products += trend[Visits[k]] * Deviates[k];
                squares += trend[Visits[k]] * trend[Visits[k]];
            }
            float significanceSquared = products * products / squares;
            return significanceSquared > 1
                ? products / MathF.Sqrt(squares * Visits.Length) * (1 - (1 / significanceSquared))
                : 0;
        }
    }
}
