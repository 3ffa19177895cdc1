using Microsoft.ML;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Splits;
using UncleVal.Vetting;

namespace UncleVal.Search;

/// <summary>
/// The steps on either side of a search. Before it, the ids of one star are joined. After it, each row is given its
/// signs of artefacts, its other ids and its entry among the known variables.
/// </summary>
internal sealed class Vetter(IDataView curves, VariableSearchOptions options, CurveScan scan)
{
    /// <summary>The candidates whose curves are compared with their neighbours', all held at once.</summary>
    private const int MaxCompared = 5000;

    /// <summary>A candidate is compared with so many of the nearest objects.</summary>
    private const int NearestObjects = 3;

    /// <summary>And with so many of the nearest candidates, since a shared fault lists all who share it.</summary>
    private const int NearestCandidates = 8;

    private readonly SkyCensus census = SkyCensus.Read(
        curves,
        options.InputColumns,
        options.JoinRadiusArcsec,
        scan with
        {
            Stage = "Mapping the objects",
        },
        options.Cluster
    );

    public Dictionary<ObjectKey, ObjectKey> JoinedIds => census.JoinedIds;

    public VariableTable Vet(VariableTable table)
    {
        // An id that was joined to another has no curve left under its own name, and would be listed as untested.
        ObjectVariability[] rows = [.. table.Objects.Where(row => census.ObjectOf(row.Key) == row.Key)];
        var around = new Surroundings[rows.Length];
        Parallel.For(0, rows.Length, index => around[index] = census.Around(rows[index].Key));
        var limits = SuspectLimits.Learn([.. around.Zip(rows.Take(table.Tested), (own, row) => (own, row.IsVariable))]);
        Dictionary<ObjectKey, SuspectReasons> followers = Followers(table);
        var known = KnownVariables.Of(curves, options.InputColumns, scan, options.Cluster);

        for (int index = 0; index < rows.Length; index++)
        {
            ObjectKey id = rows[index].Key;
            ObjectKey[] ids = census.IdsOf(id);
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
        return table.Vetted(rows, census, [.. limits.Describe(), .. saturated]);
    }

    /// <summary>The candidates that change in step with the seeing or with a neighbour, in their best band.</summary>
    private Dictionary<ObjectKey, SuspectReasons> Followers(VariableTable table)
    {
        bool hasSeeing = curves.Schema.Has(LightCurveColumns.Seeing);
        HashSet<ObjectKey> listed = [.. table.Objects.Take(Math.Min(table.Found, MaxCompared)).Select(row => row.Key)];
        Source[] candidates =
        [
            .. census.Objects.Where(own => listed.Contains(own.Id) && (hasSeeing || double.IsFinite(own.Ra))),
        ];
        var map = new SourceMap(candidates);
        IEnumerable<ObjectKey> Partners(Source own) =>
            census
                .Nearest(own.Id, NearestObjects)
                .Concat(map.Around(own, NearestCandidates))
                .Select(other => other.Source.Id);

        Dictionary<ObjectKey, LightCurve[]> read = ChosenCurves.Read(
            table.Input.Data,
            table.Input.SelectionWith(hasSeeing ? [LightCurveColumns.Seeing] : []),
            [.. candidates.SelectMany(own => Partners(own).Append(own.Id))],
            scan,
            options.Cluster
        );
        SuspectReasons ReasonsOf(Source own)
        {
            if (read.GetValueOrDefault(own.Id)?.MaxBy(band => band.Count) is not { } curve)
                return SuspectReasons.None;
            bool followsNeighbour = Partners(own)
                .SelectMany(other => read.GetValueOrDefault(other, []))
                .Any(other => other.Band == curve.Band && InStep.WithCurve(curve, other));
            return (followsNeighbour ? SuspectReasons.InStep : SuspectReasons.None)
                | (InStep.WithSeeing(curve) ? SuspectReasons.Seeing : SuspectReasons.None);
        }
        return candidates.ToDictionary(own => own.Id, ReasonsOf);
    }
}
