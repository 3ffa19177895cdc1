using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using UncleVal.Visits;

namespace UncleVal.Detrending;

/// <summary>
/// Conditions of the visits that the catalog has no column for, such as the seeing, learned from the stars. Each half
/// of the stars learns them for the other.
/// </summary>
internal static class HiddenConditions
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
    /// Unrelated stars may drift or rise together by chance, but only the visit can make them flicker in step. So a
    /// condition is learned from each value's departure from the mean of so many values on either side of it.
    /// </summary>
    private const int Neighbours = 3;

    /// <summary>
    /// The strongest flicker that the stars share, by alternating regressions of the stars on the visits and of the
    /// visits on the stars, as in SysRem (Tamuz, Mazeh and Zucker 2005).
    /// </summary>
    public static Regressor Strongest(string name, IReadOnlyList<CurveResiduals> curves, VisitIndex index) =>
        FromHalves(name, curves, half =>
            StrongestOf([.. half.Select(curve => Flicker.Of(curve, index))], index.Visits.Length)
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

    private static float[] StrongestOf(Flicker[] stars, int visitCount)
    {
        var random = new Random(0);
        float[] trend = [.. Enumerable.Range(0, visitCount).Select(_ => random.NextSingle() - 0.5f)];
        double[] sums = new double[visitCount];
        double[] weights = new double[visitCount];
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            Array.Clear(sums);
            Array.Clear(weights);
            foreach (Flicker star in stars)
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

    /// <summary>One star's quick changes on the visits that have enough stars, over its own scatter.</summary>
    private sealed record Flicker(int[] Visits, float[] Deviates)
    {
        public static Flicker Of(CurveResiduals curve, VisitIndex index)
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

            float[] flicker = new float[deviates.Count];
            for (int k = 0; k < flicker.Length; k++)
            {
                Range window = Math.Max(0, k - Neighbours)..Math.Min(flicker.Length, k + Neighbours + 1);
                flicker[k] = deviates[k] - TensorPrimitives.Average<float>(CollectionsMarshal.AsSpan(deviates)[window]);
            }
            return new Flicker([.. visits], flicker);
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
