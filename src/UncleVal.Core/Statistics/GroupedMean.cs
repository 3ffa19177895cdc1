using System.Diagnostics;

namespace UncleVal.Statistics;

/// <summary>
/// A mean with its standard error by the method of random groups. The measurements of one object share its faults, so
/// objects are dealt whole into groups by a hash, and the mean is as uncertain as the groups disagree about it.
/// </summary>
internal sealed class GroupedMean : IMergeable<GroupedMean>
{
    /// <summary>With this many groups the standard error is itself good to 9%.</summary>
    public const int GroupCount = 64;

    private readonly PreciseSum[] sums = new PreciseSum[GroupCount];
    private readonly long[] counts = new long[GroupCount];

    public long Count => counts.Sum();

    /// <summary>The groups that hold data: at most the number of objects.</summary>
    public int Groups => counts.Count(count => count > 0);

    /// <summary>NaN when empty.</summary>
    public double Mean => sums.Sum(sum => sum.Value) / Count;

    /// <summary>√(G/(G − 1)·Σ(sum − mean·count)²)/Σcount over the G groups. NaN for fewer than two.</summary>
    public double StandardError
    {
        get
        {
            int groups = Groups;
            if (groups < 2)
                return double.NaN;
            double mean = Mean;
            double squares = 0;
            for (int group = 0; group < GroupCount; group++)
                squares += Math.Pow(sums[group].Value - (mean * counts[group]), 2);
            return Math.Sqrt(squares * groups / (groups - 1)) / Count;
        }
    }

    /// <summary>Adds some values of one object.</summary>
    /// <param name="sum">Their sum.</param>
    /// <param name="count">Their number.</param>
    /// <param name="objectHash">The same for all of an object's light curves, and random in its low bits.</param>
    public void Add(double sum, long count, uint objectHash)
    {
        uint group = objectHash % GroupCount;
        sums[group].Add(sum);
        counts[group] += count;
    }

    /// <summary>
    /// The paired difference from another mean over the same values of the same objects. What the two have in common
    /// cancels within each group, so its standard error can be far below that of either.
    /// </summary>
    public GroupedMean Minus(GroupedMean other)
    {
        Debug.Assert(IsPairedWith(other));
        var difference = new GroupedMean();
        for (uint group = 0; group < GroupCount; group++)
            difference.Add(sums[group].Value - other.sums[group].Value, counts[group], group);
        return difference;
    }

    /// <summary>Whether each group holds as many values in both.</summary>
    public bool IsPairedWith(GroupedMean other) => counts.SequenceEqual(other.counts);

    public void Merge(GroupedMean other)
    {
        for (int group = 0; group < GroupCount; group++)
        {
            sums[group].Merge(other.sums[group]);
            counts[group] += other.counts[group];
        }
    }

    public void Write(BinaryWriter writer)
    {
        for (int group = 0; group < GroupCount; group++)
        {
            sums[group].Write(writer);
            writer.Write7BitEncodedInt64(counts[group]);
        }
    }

    public void Merge(BinaryReader reader)
    {
        for (int group = 0; group < GroupCount; group++)
        {
            sums[group].Merge(reader);
            counts[group] += reader.Read7BitEncodedInt64();
        }
    }
}
