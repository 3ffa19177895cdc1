namespace UncleVal.Statistics;

/// <summary>
/// Uncertainties by the method of random groups. The measurements of one object share its faults, so objects are dealt
/// whole into groups by a hash, and a statistic is as uncertain as the groups disagree about it.
/// </summary>
internal sealed class ObjectGroups : IMergeable<ObjectGroups>
{
    private const int GroupCount = 64;
    private static readonly LogBins Bins = new(2, -6, 8);

    private readonly Tallies<int, Group> groups = new(() => new Group());

    /// <summary>The groups that hold data: at most the number of objects.</summary>
    public int Count => groups.Items.Count;

    public Moments Moments => InOrder.Aggregate(default(Moments), (sum, group) => sum + group.Moments);

    private IEnumerable<Group> InOrder => groups.Items.OrderBy(item => item.Key).Select(item => item.Value);

    public void Add(ReadOnlySpan<float> residuals, Moments moments, uint objectHash)
    {
        Group group = groups[(int)(objectHash % GroupCount)];
        group.Moments += moments;
        group.Sizes.Add(residuals);
    }

    /// <summary>The standard error of the mean of z².</summary>
    public double MeanSquareError() => Math.Sqrt(RatioVariance(group => group.Moments.Squares));

    /// <summary>
    /// The variance of the share of |z| below about this size, as a multiple of that of independent values.
    /// </summary>
    public double DesignEffect(double size)
    {
        double edge = Bins.Edge(Bins.Of((float)size)),
            n = Moments.Count;
        double share = InOrder.Sum(group => group.Sizes.CountBelow(edge)) / n;
        return share is > 0 and < 1
            ? RatioVariance(group => group.Sizes.CountBelow(edge)) * n / (share * (1 - share))
            : 1;
    }

    public void Merge(ObjectGroups other) => groups.Merge(other.groups);

    public void Write(BinaryWriter writer) => groups.Write(writer);

    public void Merge(BinaryReader reader) => groups.Merge(reader);

    /// <summary>
    /// The variance of R = Σy/Σn over G groups: G/(G − 1)·Σ(y − R·n)²/(Σn)². One group says nothing, and gives 0.
    /// </summary>
    private double RatioVariance(Func<Group, double> total)
    {
        double n = Moments.Count,
            ratio = InOrder.Sum(total) / n;
        return Count < 2
            ? 0
            : InOrder.Sum(group => Math.Pow((total(group) - (ratio * group.Moments.Count)) / n, 2))
                * Count
                / (Count - 1);
    }

    private sealed class Group : IMergeable<Group>
    {
        public Moments Moments { get; set; }

        public LogHistogram Sizes { get; } = new(Bins);

        public void Merge(Group other)
        {
            Moments += other.Moments;
            Sizes.Merge(other.Sizes);
        }

        public void Write(BinaryWriter writer)
        {
            Moments.Write(writer);
            Sizes.Write(writer);
        }

        public void Merge(BinaryReader reader)
        {
            Moments += Moments.Read(reader);
            Sizes.Merge(reader);
        }
    }
}
