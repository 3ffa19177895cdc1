using Microsoft.ML;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Splits;
using UncleVal.Vetting;

namespace UncleVal.Search;

/// <summary>
/// The step after a search: each row is given its signs of artefacts, its other ids and its entry among the known
/// variables.
/// </summary>
/// <param name="curves">The searched catalog.</param>
/// <param name="census">Its census.</param>
/// <param name="curvesOf">Reads some objects as the search saw them, with their seeing if there is any.</param>
internal sealed class Vetter(
    IDataView curves,
    SkyCensus census,
    Func<HashSet<ObjectKey>, Dictionary<ObjectKey, LightCurve[]>> curvesOf
)
{
    /// <summary>The candidates whose curves are compared with their neighbours', all held at once.</summary>
    private const int MaxCompared = 5000;

    /// <summary>A candidate is compared with so many of the nearest objects.</summary>
    private const int NearestObjects = 3;

    /// <summary>
    /// One that only scatters is also compared with so many of the nearest like it, since a shared fault lists all who
    /// share it. Smooth or periodic curves are not: among many, some are alike by chance.
    /// </summary>
    private const int NearestCandidates = 8;

    /// <summary>The vetted rows, in the same order, and the limits that were learned, in words.</summary>
    public (ObjectVariability[] Rows, string[] Rules) Vet(ObjectVariability[] ranked)
    {
        // An id that was joined to another has no curve left under its own name, and would be listed as untested.
        ObjectVariability[] rows = Array.FindAll(ranked, row => census.ObjectOf(row.Key) == row.Key);
        var around = new Surroundings[rows.Length];
        Parallel.For(0, rows.Length, index => around[index] = census.Around(rows[index].Key));
        var limits = SuspectLimits.Learn([
            .. around.Zip(rows.TakeWhile(row => row.IsTested), (own, row) => (own, row.IsVariable)),
        ]);
        Dictionary<ObjectKey, SuspectReasons> followers = Followers(rows);
        var known = KnownVariables.Of(curves, rows.SelectMany(IdsOf));

        for (int index = 0; index < rows.Length; index++)
        {
            ObjectKey id = rows[index].Key;
            ObjectKey[] ids = Array.ConvertAll(IdsOf(rows[index]), own => own.Id);
            SuspectReasons saturation = census.IsSaturated(id) ? SuspectReasons.Saturated : SuspectReasons.None;
            KnownVariable? entry = ids.Select(own => known?.GetValueOrDefault(own))
                .FirstOrDefault(own => own is not null);
            rows[index] = rows[index] with
            {
                SuspectReasons = limits.ReasonsFor(around[index]) | saturation | followers.GetValueOrDefault(id),
                JoinedIds = ids.Length > 1 ? string.Join(' ', ids) : "",
                IsKnown = known is null ? null : entry is not null,
                KnownName = entry?.Name ?? "",
                KnownType = entry?.Type ?? "",
            };
        }
        IEnumerable<string> saturated = census.SaturationLimits.Select(band =>
            $"saturated: brighter than {band.Value:F1} mag in {band.Key}"
        );
        IEnumerable<string> bySurroundings = Array.Exists(rows, row => double.IsFinite(row.Ra))
            ? limits.Describe()
            : ["halo, blended, sparse and inStep: not looked for, since the catalog has no positions"];
        return (rows, [.. bySurroundings, .. saturated]);
    }

    /// <summary>An object without a usable measurement is not in the census, but may still be a known one.</summary>
    private Source[] IdsOf(ObjectVariability row) =>
        census.IdsOf(row.Key) is [_, ..] ids ? ids : [new Source(row.Key, "", row.Ra, row.Dec, 0, 0, 0)];

    /// <summary>The candidates that change in step with the seeing or with a neighbour, in their best band.</summary>
    private Dictionary<ObjectKey, SuspectReasons> Followers(ObjectVariability[] rows)
    {
        bool hasSeeing = curves.Schema.Has(LightCurveColumns.Seeing);
        ObjectVariability[] listed = [.. rows.TakeWhile(row => row.IsVariable).Take(MaxCompared)];
        Source[] candidates =
        [
            .. listed.Select(row => IdsOf(row)[0]).Where(own => hasSeeing || double.IsFinite(own.Ra)),
        ];
        HashSet<ObjectKey> scatter =
        [
            .. listed.Where(row => row.Kind == VariabilityKind.Scatter).Select(row => row.Key),
        ];
        var map = new SourceMap(Array.FindAll(candidates, own => scatter.Contains(own.Id)));
        IEnumerable<ObjectKey> Partners(Source own) =>
            census
                .Nearest(own.Id, NearestObjects)
                .Concat(scatter.Contains(own.Id) ? map.Around(own, NearestCandidates) : [])
                .Select(other => other.Source.Id);

        Dictionary<ObjectKey, LightCurve[]> read = curvesOf([
            .. candidates.SelectMany(own => Partners(own).Append(own.Id)),
        ]);
        SuspectReasons ReasonsOf(Source own)
        {
            if (read.GetValueOrDefault(own.Id)?.MaxBy(band => band.Count) is not { } curve)
                return SuspectReasons.None;
            bool followsNeighbour = Partners(own)
                .SelectMany(other => read.GetValueOrDefault(other, []))
                .Where(other =>
                    other.Band == curve.Band && (scatter.Contains(own.Id) || !InStep.IsSourceOf(curve, other))
                )
                .Any(other => InStep.WithCurve(curve, other));
            return (followsNeighbour ? SuspectReasons.InStep : SuspectReasons.None)
                | (InStep.WithSeeing(curve) ? SuspectReasons.Seeing : SuspectReasons.None);
        }
        return candidates.ToDictionary(own => own.Id, ReasonsOf);
    }
}
