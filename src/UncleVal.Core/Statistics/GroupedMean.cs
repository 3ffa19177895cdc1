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

    private readonly (PreciseSum Sum, long Count)[] groups = new (PreciseSum, long)[GroupCount];

    public long Count => groups.Sum(group => group.Count);

    /// <summary>The groups that hold data: at most the number of objects.</summary>
    public int Groups => groups.Count(group => group.Count > 0);

    /// <summary>NaN when empty.</summary>
    public double Mean => groups.Sum(group => group.Sum.Value) / Count;

    /// <summary>√(G/(G − 1)·Σ(sum − mean·count)²)/Σcount over the G groups. NaN for fewer than two.</summary>
    public double StandardError
    {
        get
        {
            int filled = Groups;
            if (filled < 2)
                return double.NaN;
            double mean = Mean;
            double squares = 0;
            for (int group = 0; group < GroupCount; group++)
                squares += Math.Pow(groups[group].Sum.Value - (mean * groups[group].Count), 2);
            return Math.Sqrt(squares * filled / (filled - 1)) / Count;
        }
    }

    /// <summary>Adds some values of one object.</summary>
    /// <param name="sum">Their sum.</param>
    /// <param name="count">Their number.</param>
    /// <param name="objectHash">The same for all of an object's light curves, and random in its low bits.</param>
    public void Add(double sum, long count, uint objectHash)
    {
        uint group = objectHash % GroupCount;
        groups[group].Sum.Add(sum);
        groups[group].Count += count;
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
            difference.Add(groups[group].Sum.Value - other.groups[group].Sum.Value, groups[group].Count, group);
        return difference;
    }

    /// <summary>Whether each group holds as many values in both.</summary>
    public bool IsPairedWith(GroupedMean other) =>
        groups.Zip(other.groups).All(pair => pair.First.Count == pair.Second.Count);

    public void Merge(GroupedMean other)
    {
        for (int group = 0; group < GroupCount; group++)
        {
            groups[group].Sum.Merge(other.groups[group].Sum);
            groups[group].Count += other.groups[group].Count;
        }
    }

    public void Write(BinaryWriter writer)
    {
        for (int group = 0; group < GroupCount; group++)
        {
            groups[group].Sum.Write(writer);
            writer.Write7BitEncodedInt64(groups[group].Count);
        }
    }

    public void Merge(BinaryReader reader)
    {
        for (int group = 0; group < GroupCount; group++)
        {
            groups[group].Sum.Merge(reader);
            groups[group].Count += reader.Read7BitEncodedInt64();
        }
    }
}
