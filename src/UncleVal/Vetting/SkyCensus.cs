using UncleVal.Splits;

namespace UncleVal.Vetting;

/// <summary>
/// Where a catalog's light curves lie and how bright they are, the shortest included. It tells which ids are one
/// object, and what surrounds each object. Every rank of a cluster holds all of it.
/// </summary>
internal sealed class SkyCensus
{
    /// <summary>For each object, the longest light curve of each of its ids, the object's own first.</summary>
    private readonly Dictionary<ObjectKey, Source[]> members;
    private readonly Dictionary<string, SourceMap> bands = [];
    private readonly HashSet<ObjectKey> saturated = [];
    private readonly SourceMap wellMeasured;

    /// <param name="sources">In order of their ids, and within an id from the longest to the shortest.</param>
    /// <param name="joinRadiusArcsec">Zero joins nothing.</param>
    public SkyCensus(Source[] sources, double joinRadiusArcsec)
    {
        Source[] longest = [.. sources.DistinctBy(source => source.Id)];
        JoinedIds = joinRadiusArcsec > 0 ? PositionJoin.Of(longest, joinRadiusArcsec) : [];
        members = longest
            .GroupBy(source => ObjectOf(source.Id))
            .ToDictionary(ids => ids.Key, ids => ids.OrderBy(source => source.Id != ids.Key).ToArray());
        wellMeasured = new SourceMap([.. Objects.Where(source => source.Count >= Source.MinMeasurements)]);
        foreach (IGrouping<string, Source> band in sources.GroupBy(source => source.Band))
        {
            Source[] own =
            [
                .. band.OrderByDescending(source => source.Count)
                    .Select(source => source with { Id = ObjectOf(source.Id) })
                    .DistinctBy(source => source.Id),
            ];
            bands[band.Key] = new SourceMap(own);
            float limit = Saturation.Limit(own);
            saturated.UnionWith(own.Where(star => Saturation.MagnitudeOf(star) <= limit).Select(star => star.Id));
            if (float.IsFinite(limit))
                SaturationLimits[band.Key] = limit;
        }
    }

    /// <inheritdoc cref="Rows.Objects.CurveSelection.JoinedIds"/>
    public Dictionary<ObjectKey, ObjectKey> JoinedIds { get; }

    /// <summary>The magnitude up to which each band is saturated, where it is.</summary>
    public SortedDictionary<string, float> SaturationLimits { get; } = new(StringComparer.Ordinal);

    /// <summary>Each object's longest light curve.</summary>
    public IEnumerable<Source> Objects => members.Values.Select(ids => ids[0]);

    public ObjectKey ObjectOf(ObjectKey id) => JoinedIds.GetValueOrDefault(id, id);

    /// <summary>The object that has an id of this spelling, or null.</summary>
    public ObjectKey? Find(string id) =>
        members
            .Keys.Concat(JoinedIds.Keys)
            .Where(key => key.ToString() == id)
            .Select(key => (ObjectKey?)ObjectOf(key))
            .FirstOrDefault();

    /// <summary>The longest curve of each of an object's ids, its own first. None if it has no measurement.</summary>
    public Source[] IdsOf(ObjectKey id) => members.GetValueOrDefault(id, []);

    public bool IsSaturated(ObjectKey id) => saturated.Contains(id);

    /// <summary>An id with much less than the longest one's measurements adds little, and has no say.</summary>
    public Surroundings Around(ObjectKey id)
    {
        Source[] ids = IdsOf(id);
        Surroundings worst = Surroundings.Empty;
        foreach (Source own in ids.Where(source => 2 * source.Count >= ids[0].Count))
        {
            Neighbour[] near = bands[own.Band].Around(own with { Id = id }, Surroundings.Neighbours);
            worst = worst.Worst(Surroundings.Of(own, near));
        }
        return worst;
    }

    /// <summary>The nearest other objects that have a light curve worth comparing with.</summary>
    public Neighbour[] Nearest(ObjectKey id, int count) =>
        IdsOf(id) is [var own, ..] ? wellMeasured.Around(own, count) : [];
}
