using System.Runtime.InteropServices;
using UncleVal.Photometry;
using UncleVal.Sky;
using UncleVal.Statistics;

namespace UncleVal.Visits;

/// <summary>
/// Finds the visits of a sample of light curves: by their visit column or, without one, as groups of measurements in
/// one band that are close in time and on the sky.
/// </summary>
internal sealed class VisitFinder
{
    private const double SecondsPerDay = 86_400;

    /// <summary>
    /// Measurements with one visit id may differ in time by this many days: more than heliocentric corrections and the
    /// choice of an exposure's start or middle amount to.
    /// </summary>
    private const double IdTimeTolerance = 0.02;

    /// <summary>
    /// Measurements further apart than this, in days, are on different exposures. Heliocentric times differ by 9 s in a
    /// degree, and survey telescopes take at least 30 s from one exposure to the next.
    /// </summary>
    private const double MaxTimeGap = 15 / SecondsPerDay;

    /// <summary>
    /// For faster photometry, the gap is this share of the shortest common interval in a light curve.
    /// </summary>
    private const double ShareOfCadence = 0.4;

    /// <summary>Sky cells whose stars are within this many radians, two cells' widths, are neighbours.</summary>
    private const double NeighbourDistance = 2 * Math.PI / 180;

    /// <summary>One star cannot tell a visit's fault from its own variation.</summary>
    private const int MinStars = 2;

    /// <summary>
    /// A star is measured once on an exposure. A group with more measurements a star than this is a night or a season,
    /// and correcting it would remove a star's own slow variation.
    /// </summary>
    private const double MaxMeasurementsPerStar = 1.5;

    private readonly IReadOnlyList<LightCurve> curves;
    private readonly string[] bands;
    private readonly VisitMatching matching;
    private readonly List<Group> images = [];

    /// <summary>For each measurement, curve after curve, its index in <see cref="images"/> or −1.</summary>
    private readonly int[] imageOf;

    private VisitFinder(IReadOnlyList<LightCurve> curves, VisitMatching matching)
    {
        this.curves = curves;
        this.matching = matching;
        bands = [.. curves.Select(curve => curve.Band).Distinct().Order(StringComparer.Ordinal)];
        imageOf = new int[curves.Sum(curve => curve.Count)];
        Array.Fill(imageOf, -1);
    }

    /// <summary>
    /// Null if the curves have neither visits nor times, or no two share a visit. Beyond
    /// <paramref name="maxSlots"/>, the visits with the fewest stars are left out.
    /// </summary>
    public static VisitIndex? Find(IReadOnlyList<LightCurve> curves, int maxSlots = VisitIndex.MaxSlots)
    {
        if (ChooseMatching(curves) is not { } matching)
            return null;
        var finder = new VisitFinder(curves, matching);
        if (matching.ById)
            finder.GroupById();
        else
            finder.GroupByTime();
        return finder.Index(matching.ById ? finder.LinkById() : finder.LinkNeighbours(), maxSlots);
    }

    private static VisitMatching? ChooseMatching(IReadOnlyList<LightCurve> curves)
    {
        bool byId = curves.Any(curve => curve.Visits.ContainsAnyExcept(-1));
        if (!byId && !curves.Any(curve => curve.HasTimes))
            return null;

        // Without ids only the position can tell apart two fields that were observed at nearly the same time.
        bool hasPositions = curves.Any(curve => SkyPoint.IsValid(curve.Ra, curve.Dec));
        bool hasDetectors = curves[0].IndexOf(LightCurveColumns.Detector) >= 0;
        VisitParts parts = hasPositions ? VisitParts.SkyCell : VisitParts.None;
        if (hasDetectors && (byId || !hasPositions))
            parts = VisitParts.Detector;
        return new VisitMatching(byId, parts, byId ? IdTimeTolerance : TimeGap(curves));
    }

    private static double TimeGap(IReadOnlyList<LightCurve> curves)
    {
        const int MaxIntervals = 100_000;
        const double ShortestShare = 0.01;
        List<float> intervals = [];
        foreach (LightCurve curve in curves.TakeWhile(_ => intervals.Count < MaxIntervals))
        {
            for (int i = 1; i < curve.Count; i++)
            {
                if (curve.Mjd[i] > curve.Mjd[i - 1])
                    intervals.Add((float)(curve.Mjd[i] - curve.Mjd[i - 1]));
            }
        }
        double cadence = Median.Quantile(CollectionsMarshal.AsSpan(intervals), ShortestShare);
        return double.MinNumber(MaxTimeGap, ShareOfCadence * cadence);
    }

    /// <summary>Calls an action for each measurement, with its place among all measurements and its part.</summary>
    private void ForEachMeasurement(Action<LightCurve, int, ImageKey, int> action)
    {
        int place = 0;
        foreach (LightCurve curve in curves)
        {
            int band = Array.IndexOf(bands, curve.Band);
            int[] parts = new int[curve.Count];
            matching.PartsOf(curve, parts);
            for (int i = 0; i < parts.Length; i++)
                action(curve, i, new ImageKey(band, parts[i], matching.ById ? curve.Visits[i] : -1), place++);
        }
    }

    private void GroupById()
    {
        Dictionary<ImageKey, int> known = [];
        ForEachMeasurement(
            (_, _, key, place) =>
            {
                if (key.Id == -1)
                    return;
                ref int image = ref CollectionsMarshal.GetValueRefOrAddDefault(known, key, out bool exists);
                if (!exists)
                    image = AddImage(key);
                imageOf[place] = image;
            }
        );
        Measure(images, image => image);
    }

    private void GroupByTime()
    {
        Dictionary<ImageKey, (List<double> Times, List<int> Places)> byPart = [];
        ForEachMeasurement(
            (curve, i, key, place) =>
            {
                if (!double.IsFinite(curve.Mjd[i]))
                    return;
                if (!byPart.TryGetValue(key, out var lists))
                    byPart[key] = lists = ([], []);
                lists.Times.Add(curve.Mjd[i]);
                lists.Places.Add(place);
            }
        );
        foreach ((ImageKey key, (List<double> times, List<int> places)) in byPart)
        {
            CollectionsMarshal.AsSpan(times).Sort(CollectionsMarshal.AsSpan(places));
            for (int k = 0; k < times.Count; k++)
            {
                if (k == 0 || times[k] - times[k - 1] > matching.TimeTolerance)
                    AddImage(key);
                imageOf[places[k]] = images.Count - 1;
            }
        }
        Measure(images, image => image);
    }

    private int AddImage(ImageKey key)
    {
        images.Add(new Group(key));
        return images.Count - 1;
    }

    /// <summary>Adds every measurement to the group that its image belongs to.</summary>
    private void Measure(IReadOnlyList<Group> groups, Func<int, int> groupOfImage)
    {
        int place = 0;
        foreach (LightCurve curve in curves)
        {
            SkyPoint position = SkyPoint.FromDegrees(curve.Ra, curve.Dec);
            for (int i = 0; i < curve.Count; i++)
            {
                if (imageOf[place++] is >= 0 and int image)
                    groups[groupOfImage(image)].Add(curve, curve.HasTimes ? curve.Mjd[i] : double.NaN, position);
            }
        }
    }

    /// <summary>For each image, the first image of its visit.</summary>
    private int[] LinkById()
    {
        Dictionary<(int Band, long Id), int> firsts = [];
        foreach ((int index, Group image) in images.Index())
            firsts.TryAdd((image.Key.Band, image.Key.Id), index);
        return [.. images.Select(image => firsts[(image.Key.Band, image.Key.Id)])];
    }

    /// <summary>
    /// The same without ids: images that touch in time, and are neighbours on the sky, are of one visit.
    /// </summary>
    private int[] LinkNeighbours()
    {
        int[] parents = [.. Enumerable.Range(0, images.Count)];
        int RootOf(int image)
        {
            while (parents[image] != image)
                image = parents[image] = parents[parents[image]];
            return image;
        }

        int[] order = [.. parents.OrderBy(i => images[i].Key.Band).ThenBy(i => images[i].Start)];
        for (int a = 0; a < order.Length; a++)
        {
            Group first = images[order[a]];
            for (int b = a + 1; b < order.Length; b++)
            {
                Group second = images[order[b]];
                if (second.Key.Band != first.Key.Band || second.Start > first.End + matching.TimeTolerance)
                    break;
                if (!((first.Centre - second.Centre).Length > NeighbourDistance))
                    parents[RootOf(order[b])] = RootOf(order[a]);
            }
        }
        return [.. Enumerable.Range(0, images.Count).Select(RootOf)];
    }

    private VisitIndex? Index(int[] firstImageOf, int maxSlots)
    {
        Group[] visits = [.. images.Select(image => new Group(image.Key))];
        Measure(visits, image => firstImageOf[image]);

        // Matching by time goes through the images, so it needs all of them.
        ILookup<int, Group> listed = images
            .Index()
            .Where(entry =>
                !matching.ById || (entry.Item.Key.Part != VisitMatching.NoPart && entry.Item.Stars >= MinStars)
            )
            .ToLookup(entry => firstImageOf[entry.Index], entry => entry.Item);

        List<int> kept = [];
        int slots = 0;
        foreach (
            int v in Enumerable
                .Range(0, visits.Length)
                .Where(v => visits[v].IsExposure)
                .OrderByDescending(v => visits[v].Stars)
        )
        {
            slots += 1 + listed[v].Count();
            if (slots > maxSlots)
                break;
            kept.Add(v);
        }
        if (kept.Count == 0)
            return null;

        int[] ordered = [.. kept.OrderBy(v => visits[v].Start).ThenBy(v => visits[v].Key.Id).ThenBy(v => v)];
        IEnumerable<Group> keptImages = ordered.SelectMany(v => listed[v].OrderBy(image => image.Key.Part));
        return new VisitIndex(
            matching,
            bands,
            [.. ordered.Select(v => visits[v].ToVisit(listed[v].Count()))],
            [.. keptImages.Select(image => new VisitImage(image.Key.Part, image.Start, image.End))]
        );
    }

    private readonly record struct ImageKey(int Band, int Part, long Id);

    /// <summary>The measurements of an image or of a visit. They are added curve by curve.</summary>
    private sealed class Group(ImageKey key)
    {
        private LightCurve? lastCurve;
        private int measurements;
        private int positions;
        private SkyPoint positionSum;

        public ImageKey Key => key;

        public double Start { get; private set; } = double.NaN;

        public double End { get; private set; } = double.NaN;

        public int Stars { get; private set; }

        public bool IsExposure =>
            Stars >= MinStars
            && measurements <= MaxMeasurementsPerStar * Stars
            && !(End - Start > VisitIndex.MaxDuration);

        /// <summary>The mean of the stars' unit vectors, or NaN if none has a position.</summary>
        public SkyPoint Centre => new(positionSum.X / positions, positionSum.Y / positions, positionSum.Z / positions);

        public void Add(LightCurve curve, double time, SkyPoint position)
        {
            measurements++;
            Stars += ReferenceEquals(curve, lastCurve) ? 0 : 1;
            lastCurve = curve;
            Start = double.MinNumber(Start, time);
            End = double.MaxNumber(End, time);
            if (double.IsNaN(position.X))
                return;
            positions++;
            positionSum = new(positionSum.X + position.X, positionSum.Y + position.Y, positionSum.Z + position.Z);
        }

        public Visit ToVisit(int imageCount)
        {
            // Unit vectors lie at a mean squared distance of 1 − |mean|² from their mean.
            float radius = (float)Math.Sqrt(Math.Max(0, 1 - Centre.Dot(Centre)));
            return new Visit(
                key.Id,
                Start,
                End,
                key.Band,
                Stars,
                (float)Centre.Ra,
                (float)Centre.Dec,
                radius,
                imageCount
            );
        }
    }
}
