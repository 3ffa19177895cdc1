using System.Collections.Concurrent;
using UncleVal.Rows;
using UncleVal.Rows.Objects;
using UncleVal.Search;
using UncleVal.Splits;
using UncleVal.Statistics;

namespace UncleVal.Periods;

/// <summary>Searches every object of a catalog, on all cores and ranks.</summary>
internal static class CatalogPeriods
{
    /// <summary>A row for each object: the surest period first, and those without one last.</summary>
    public static ObjectPeriod[] Find(
        SearchInput input,
        PeriodSearchOptions options,
        bool correctsTimes,
        CurveScan scan
    )
    {
        CurveSelection selection = input.Selection;
        var unmeasured = new UnmeasuredObjects();
        var found = new ConcurrentBag<ObjectPeriod>();
        using var objects = new WholeObjects(input.Data, unmeasured.Watch(selection), options.Cluster);
        objects.Run(
            scan,
            () => found,
            (own, bands) => own.Add(ObjectPeriod.Search(bands, options.Range, correctsTimes))
        );
        options.Cluster?.Merge(
            writer => found.ToList().ForEach(row => row.Write(writer)),
            reader => found.Add(ObjectPeriod.Read(reader))
        );

        if (options.AllObjects is { } listed)
            unmeasured.Add(listed, options.InputColumns, [], scan with { Stage = "Listing the objects" });
        HashSet<ObjectKey> measured = [.. found.Select(row => row.Key)];
        IEnumerable<ObjectPeriod> rest = unmeasured
            .Except([], options.Cluster)
            .Where(own => !measured.Contains(selection.ObjectOf(own.Id)))
            .Select(own => ObjectPeriod.Unmeasured(own.Id) with { Ra = own.Figures.Ra, Dec = own.Figures.Dec });
        return [.. found.Concat(rest).OrderByDescending(row => row.LogOdds).ThenBy(row => row.Key)];
    }
}
