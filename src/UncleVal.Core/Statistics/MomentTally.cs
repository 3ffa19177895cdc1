namespace UncleVal.Statistics;

/// <summary>The running total of many light curves' <see cref="Moments"/>.</summary>
internal sealed class MomentTally : IMergeable<MomentTally>
{
    /// <summary>Of the first to the fourth power.</summary>
    private readonly PreciseSum[] sums = new PreciseSum[4];
    private long count;

    public Moments Total => new(count, sums[0].Value, sums[1].Value, sums[2].Value, sums[3].Value);

    public void Add(in Moments moments)
    {
        count += moments.Count;
        sums[0].Add(moments.Sum);
        sums[1].Add(moments.Squares);
        sums[2].Add(moments.Cubes);
        sums[3].Add(moments.Fourths);
    }

    public void Merge(MomentTally other)
    {
        count += other.count;
        for (int i = 0; i < sums.Length; i++)
            sums[i].Merge(other.sums[i]);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(count);
        foreach (PreciseSum sum in sums)
            sum.Write(writer);
    }

    public void Merge(BinaryReader reader)
    {
        count += reader.ReadInt64();
        for (int i = 0; i < sums.Length; i++)
            sums[i].Merge(reader);
    }
}
