using Microsoft.ML;
using UncleVal.Conventions.Surveys;
using UncleVal.LightCurves;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Splits;

namespace UncleVal.Vetting;

/// <summary>
/// Where a catalog's light curves lie and how bright they are, the shortest included. It tells which ids are one
/// object, and what surrounds each object. Every rank of a cluster holds all of it.
/// </summary>
internal sealed class SkyCensus
{
    /// <summary>Wider than the pixels of any survey. A larger radius is a mistake of unit.</summary>
    private const double MaxJoinRadiusArcsec = 60;

    /// <summary>For each object, the longest light curve of each of its ids, the object's own first.</summary>
    private readonly Dictionary<ObjectKey, Source[]> members;
    private readonly Dictionary<string, SourceMap> bands = [];
    private readonly HashSet<ObjectKey> saturated = [];
    private readonly SourceMap wellMeasured;

    /// <param name="sources">In order of their ids, and within an id from the longest to the shortest.</param>
    /// <param name="joinRadiusArcsec">Zero joins nothing.</param>
    private SkyCensus(Source[] sources, double joinRadiusArcsec)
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

    /// <summary>Makes one pass, without a model. A null radius is that of the survey's convention.</summary>
    public static SkyCensus Read(
        IDataView curves,
        InputColumnNames names,
        double? joinRadiusArcsec,
        CurveScan scan,
        Cluster? cluster
    )
    {
        if (joinRadiusArcsec is not (null or (>= 0 and <= MaxJoinRadiusArcsec)))
            throw new ArgumentException($"VariableSearchOptions.JoinRadiusArcsec must be from 0 to {MaxJoinRadiusArcsec}.");
        curves.Schema.RequireCurves(names);
        curves.Schema.Label(names.ObjectId);
        string[] position = [LightCurveColumns.Ra, LightCurveColumns.Dec];
        if (joinRadiusArcsec > 0 && !position.All(curves.Schema.Has))
            throw new UncleValException("The catalog has no ra and dec, so its objects cannot be joined by position.");

        var reader = new LightCurveReader(curves.Schema, names, [], exposureNames: position);
        List<Source> sources = [];
        scan.Run(curves, reader, (row, moveNext) =>
        {
            LightCurve curve = reader.NewCurve();
            while (moveNext())
            {
                row.Read(curve);
                if (curve.Count == 0)
                    continue;
                var source = Source.Of(curve);
                lock (sources)
                    sources.Add(source);
            }
            return 0;
        });
        cluster?.Merge(
            writer => sources.ForEach(source => source.Write(writer)),
            other => sources.Add(Source.Read(other))
        );

        // The order of reading differs from run to run, and must not settle a tie.
        Source[] ordered =
        [
            .. sources
                .OrderBy(source => source.Id)
                .ThenByDescending(source => (source.Count, source.Flux))
                .ThenBy(source => source.Band, StringComparer.Ordinal),
        ];
        return new SkyCensus(ordered, joinRadiusArcsec ?? UsualRadius(curves.Schema, names));
    }

    public ObjectKey ObjectOf(ObjectKey id) => JoinedIds.GetValueOrDefault(id, id);

    /// <summary>The object that has an id of this spelling, or null.</summary>
    public ObjectKey? Find(string id) =>
        members.Keys.Concat(JoinedIds.Keys).Where(key => key.ToString() == id).Select(key => (ObjectKey?)ObjectOf(key)).FirstOrDefault();

    /// <summary>All the ids that the catalog has for an object, its own first.</summary>
    public ObjectKey[] IdsOf(ObjectKey id) =>
        members.TryGetValue(id, out Source[]? ids) ? Array.ConvertAll(ids, source => source.Id) : [id];

    public bool IsSaturated(ObjectKey id) => saturated.Contains(id);

    /// <summary>An id with much less than the longest one's measurements adds little, and has no say.</summary>
    public Surroundings Around(ObjectKey id)
    {
        Source[] ids = members.GetValueOrDefault(id, []);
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
        members.TryGetValue(id, out Source[]? ids) ? wellMeasured.Around(ids[0], count) : [];

    private static double UsualRadius(DataViewSchema schema, InputColumnNames names)
    {
        string? survey = schema.GetColumnOrNull(names.Band) is { } band
            ? CurveAnnotations.Text(band, CurveAnnotations.Survey)
            : null;
        return KnownSurveys.All.FirstOrDefault(known => known.Name == survey)?.JoinRadiusArcsec ?? 0;
    }
}
