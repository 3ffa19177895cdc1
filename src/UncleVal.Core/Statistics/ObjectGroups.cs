using System.Numerics.Tensors;

namespace UncleVal.Statistics;

/// <summary>
/// Whitened residuals in the groups of a <see cref="GroupedMean"/>, which give their statistics' uncertainties. Each
/// light curve goes to another group than the last, so the groups lie in flat arrays, which cost few cache misses.
/// </summary>
internal sealed class ObjectGroups : IMergeable<ObjectGroups>
{
    private const int GroupCount = GroupedMean.GroupCount;
    private static readonly LogBins Bins = new(2, -6, 8);

    private readonly MomentTally[] moments = new MomentTally[GroupCount];

    /// <summary>A histogram of |z| for each group, one after another.</summary>
    private readonly long[] sizes = new long[GroupCount * Bins.Count];

    /// <summary>The groups that hold data: at most the number of objects.</summary>
    public int Count => moments.Count(group => group.Total.Count > 0);

    public Moments Moments
    {
        get
        {
            MomentTally all = default;
            foreach (MomentTally group in moments)
                all.Merge(group);
            return all.Total;
        }
    }

    public void Add(ReadOnlySpan<float> residuals, in Moments theirMoments, uint objectHash)
    {
        int group = (int)(objectHash % GroupCount);
        moments[group].Add(theirMoments);
        Bins.AddTo(SizesOf(group), residuals);
    }

    /// <summary>The standard error of the mean of z². One group says nothing, and gives 0.</summary>
    public double MeanSquareError() => Count < 2 ? 0 : MeanOf(group => moments[group].Total.Squares).StandardError;

    /// <summary>
    /// The design effect: the variance of the share of |z| below this size, divided by that for independent values.
    /// </summary>
    public double DesignEffect(double size)
    {
        int bin = Bins.Of((float)size);
        GroupedMean below = MeanOf(group => TensorPrimitives.Sum<long>(SizesOf(group)[..bin]));
        double share = below.Mean;
        if (Count < 2 || share is not (> 0 and < 1))
            return 1;
        return Math.Pow(below.StandardError, 2) * below.Count / (share * (1 - share));
    }

    public void Merge(ObjectGroups other)
    {
        for (int group = 0; group < GroupCount; group++)
            moments[group].Merge(other.moments[group]);
        TensorPrimitives.Add<long>(sizes, other.sizes, sizes);
    }

    public void Write(BinaryWriter writer)
    {
        foreach (MomentTally group in moments)
            group.Write(writer);
        Array.ForEach(sizes, writer.Write7BitEncodedInt64);
    }

    public void Merge(BinaryReader reader)
    {
        for (int group = 0; group < GroupCount; group++)
            moments[group].Merge(reader);
        for (int i = 0; i < sizes.Length; i++)
            sizes[i] += reader.Read7BitEncodedInt64();
    }

    private Span<long> SizesOf(int group) => sizes.AsSpan(group * Bins.Count, Bins.Count);

    private GroupedMean MeanOf(Func<int, double> sumOf)
    {
        var mean = new GroupedMean();
        for (int group = 0; group < GroupCount; group++)
            mean.Add(sumOf(group), moments[group].Total.Count, (uint)group);
        return mean;
    }
}
