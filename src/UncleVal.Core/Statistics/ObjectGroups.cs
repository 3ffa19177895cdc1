namespace UncleVal.Statistics;

/// <summary>
/// Whitened residuals in the groups of a <see cref="GroupedMean"/>, which give their statistics' uncertainties.
/// </summary>
internal sealed class ObjectGroups : IMergeable<ObjectGroups>
{
    private static readonly LogBins Bins = new(2, -6, 8);

    private readonly Tallies<int, Group> groups = new(() => new Group());

    /// <summary>The same groups by their number, which is quicker for a call that comes once a light curve.</summary>
    private readonly Group?[] byNumber = new Group?[GroupedMean.GroupCount];

    /// <summary>The groups that hold data: at most the number of objects.</summary>
    public int Count => groups.Items.Count;

    public Moments Moments
    {
        get
        {
            var all = new MomentTally();
            foreach (Group group in groups.Items.Values)
                all.Merge(group.Moments);
            return all.Total;
        }
    }

    public void Add(ReadOnlySpan<float> residuals, in Moments moments, uint objectHash)
    {
        int number = (int)(objectHash % GroupedMean.GroupCount);
        Group group = byNumber[number] ??= groups[number];
        group.Moments.Add(moments);
        group.Sizes.Add(residuals);
    }

    /// <summary>The standard error of the mean of z². One group says nothing, and gives 0.</summary>
    public double MeanSquareError() => Count < 2 ? 0 : MeanOf(group => group.Moments.Total.Squares).StandardError;

    /// <summary>
    /// The variance of the share of |z| below about this size, as a multiple of that of independent values.
    /// </summary>
    public double DesignEffect(double size)
    {
        double edge = Bins.Edge(Bins.Of((float)size));
        GroupedMean below = MeanOf(group => group.Sizes.CountBelow(edge));
        double share = below.Mean;
        if (Count < 2 || share is not (> 0 and < 1))
            return 1;
        return Math.Pow(below.StandardError, 2) * below.Count / (share * (1 - share));
    }

    public void Merge(ObjectGroups other) => groups.Merge(other.groups);

    public void Write(BinaryWriter writer) => groups.Write(writer);

    public void Merge(BinaryReader reader) => groups.Merge(reader);

    private GroupedMean MeanOf(Func<Group, double> sumOf)
    {
        var mean = new GroupedMean();
        foreach ((int number, Group group) in groups.Items)
            mean.Add(sumOf(group), group.Moments.Total.Count, (uint)number);
        return mean;
    }

    private sealed class Group : CompositeTally
    {
        public Group()
        {
            Moments = Part(new MomentTally());
            Sizes = Part(new LogHistogram(Bins));
        }

        public MomentTally Moments { get; }

        public LogHistogram Sizes { get; }
    }
}
