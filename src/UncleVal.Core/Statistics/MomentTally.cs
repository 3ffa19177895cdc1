namespace UncleVal.Statistics;

/// <summary>The running total of many light curves' <see cref="Moments"/>.</summary>
internal struct MomentTally
{
    private long count;
    private PreciseSum sum;
    private PreciseSum squares;
    private PreciseSum cubes;
    private PreciseSum fourths;

    public readonly Moments Total => new(count, sum.Value, squares.Value, cubes.Value, fourths.Value);

    public void Add(in Moments moments)
    {
        count += moments.Count;
        sum.Add(moments.Sum);
        squares.Add(moments.Squares);
        cubes.Add(moments.Cubes);
        fourths.Add(moments.Fourths);
    }

    public void Merge(in MomentTally other)
    {
        count += other.count;
        sum.Merge(other.sum);
        squares.Merge(other.squares);
        cubes.Merge(other.cubes);
        fourths.Merge(other.fourths);
    }

    public readonly void Write(BinaryWriter writer)
    {
        writer.Write7BitEncodedInt64(count);
        if (count == 0)
            return;
        foreach (PreciseSum power in (ReadOnlySpan<PreciseSum>)[sum, squares, cubes, fourths])
            power.Write(writer);
    }

    public void Merge(BinaryReader reader)
    {
        long added = reader.Read7BitEncodedInt64();
        if (added == 0)
            return;
        count += added;
        sum.Merge(reader);
        squares.Merge(reader);
        cubes.Merge(reader);
        fourths.Merge(reader);
    }
}
