namespace UncleVal.Statistics;

/// <summary>A sample of any size in 48 kB: 128 bins an octave for each sign, from 2⁻¹⁰ to 2¹⁴.</summary>
internal sealed class BinnedResiduals : IEmpiricalDistribution, IMergeable<BinnedResiduals>
{
    private static readonly LogBins Bins = new(7, -10, 14);

    /// <summary>At each edge, the normal distribution's tail 1 − Φ and its logit ln(Φ/(1 − Φ)).</summary>
    private static readonly (double Tail, double Logit)[] Normal =
    [
        .. Enumerable
            .Range(0, Bins.Count + 1)
            .Select(edge => Distributions.LogNormalCdf(Bins.Edge(edge)))
            .Select(log => (Math.Exp(log.Above), log.Below - log.Above)),
    ];

    /// <summary>Indexed by the sign bit.</summary>
    private readonly LogHistogram[] sides = [new(Bins), new(Bins)];

    public long Count => sides[0].Count + sides[1].Count;

    public IEnumerable<(double Value, long Weight)> Points =>
        from side in Enumerable.Range(0, 2)
        from bin in Enumerable.Range(0, Bins.Count)
        where sides[side][bin] > 0
        select ((0.5 - side) * (Bins.Edge(bin) + Bins.Edge(bin + 1)), sides[side][bin]);

    public void Add(ReadOnlySpan<float> residuals)
    {
        foreach (float z in residuals)
            sides[BitConverter.SingleToUInt32Bits(z) >> 31].Add(z);
    }

    public double CountBelow(double z) => sides[1].Count + (z < 0 ? -sides[1].CountBelow(-z) : sides[0].CountBelow(z));

    public double CountWithin(double size) => sides[0].CountBelow(size) + sides[1].CountBelow(size);

    public double SizeQuantile(double probability)
    {
        var sizes = new LogHistogram(Bins);
        Array.ForEach(sides, sizes.Merge);
        return sizes.Quantile(probability);
    }

    /// <summary>
    /// The textbook sum for Anderson-Darling would multiply the binning error by n. Its integral, n·∫(Fn − Φ)² d logit
    /// Φ, needs Fn − Φ only at the edges, where it is exact.
    /// </summary>
    public (double KolmogorovSmirnov, double AndersonDarling) DistancesFromNormal()
    {
        double n = Count;
        double largest = 0;
        double integral = 0;
        foreach (LogHistogram side in sides)
        {
            long beyond = side.Count;
            for (int bin = 0; bin < Bins.Count; bin++)
            {
                double inner = (beyond / n) - Normal[bin].Tail;
                beyond -= side[bin];
                double outer = (beyond / n) - Normal[bin + 1].Tail;
                largest = Math.Max(largest, Math.Abs(inner));
                integral +=
                    ((inner * inner) + (inner * outer) + (outer * outer))
                    / 3
                    * (Normal[bin + 1].Logit - Normal[bin].Logit);
            }
        }
        return (largest, n * integral);
    }

    public void Merge(BinnedResiduals other)
    {
        sides[0].Merge(other.sides[0]);
        sides[1].Merge(other.sides[1]);
    }

    public void Write(BinaryWriter writer) => Array.ForEach(sides, side => side.Write(writer));

    public void Merge(BinaryReader reader) => Array.ForEach(sides, side => side.Merge(reader));
}
