using System.Text.Json.Nodes;
using UncleVal.Storage;

namespace UncleVal.Sources.Fetching;

/// <summary>Writes the light curves in a cone, with their objects and visits, as a folder that is a catalog.</summary>
internal static class ConeFetch
{
    private const int FormatVersion = 1;
    private const string DescriptionFile = "fetch.json";
    private const string ObjectFile = "object.parquet";
    private const string VisitFile = "ccd_visit.parquet";
    private const string SourceFile = "forced_source.parquet";

    /// <summary>Returns the number of measurements.</summary>
    public static long Run(TapClient client, ConeQueries queries, string directory)
    {
        RequireFree(directory, client.Options.Overwrite);
        using var folder = new AtomicFolder(directory);
        long measurements = Write(client, queries, folder.Staging);
        client.Cancellation.ThrowIfCancellationRequested();
        folder.Commit([DescriptionFile, VisitFile, ObjectFile, SourceFile]);
        return measurements;
    }

    private static void RequireFree(string directory, bool overwrite)
    {
        if (AtomicFolder.IsVacant(directory))
            return;
        if (!File.Exists(Path.Join(directory, DescriptionFile)))
        {
            throw new UncleValException(
                $"'{directory}' already exists and is not an earlier fetch. Name a new or empty folder."
            );
        }
        if (!overwrite)
            throw AtomicFile.AlreadyExists(directory);
    }

    private static long Write(TapClient client, ConeQueries queries, string folder)
    {
        using var objects = new FetchedTable(Path.Join(folder, ObjectFile));
        var objectIds = new List<long>();
        foreach ((TapResult result, HashSet<long>[] keys) in queries.Objects.Fetch(client, objects.Path))
        {
            objects.Append(result.Table.Columns, result.Read(null, client.Cancellation));
            objectIds.AddRange(keys[0]);
        }
        RequireRows(objects, queries.Objects, queries.Region);
        objects.Commit();

        using var sources = new FetchedTable(Path.Join(folder, SourceFile));
        using var visits = new FetchedTable(Path.Join(folder, VisitFile));
        var visitFetch = new VisitFetch(client, queries, visits);
        SplitQuery sourceQuery = queries.Sources with { KnownValues = objectIds };
        foreach ((TapResult result, HashSet<long>[] keys) in sourceQuery.Fetch(client, sources.Path))
        {
            if (result.Rows == 0)
                continue;
            visitFetch.Add(keys[1]);
            visitFetch.AppendWithTimes(result, sources);
        }
        RequireRows(sources, queries.Sources, queries.Region);
        sources.Commit();
        visits.Commit();

        var description = new JsonObject
        {
            ["version"] = FormatVersion,
            ["service"] = client.Service.AbsoluteUri,
            ["tables"] = new JsonArray(
                Describe(objects, queries.Objects),
                Describe(sources, queries.Sources),
                Describe(visits, queries.Visits(visitFetch.Table!, [.. visitFetch.Visits.Order()]))
            ),
        };
        AtomicFile.WriteText(Path.Join(folder, DescriptionFile), overwrite: false, description + "\n");
        return sources.Rows;
    }

    private static JsonObject Describe(FetchedTable table, SplitQuery query) =>
        new()
        {
            ["file"] = Path.GetFileName(table.Path),
            ["query"] = query.Adql,
            ["rows"] = table.Rows,
        };

    private static void RequireRows(FetchedTable table, SplitQuery query, SkyRegion region)
    {
        if (table.Rows == 0)
        {
            throw new UncleValException(
                $"The service has no {query.Table} rows in the {region}. Check the position, or widen the cone."
            );
        }
    }
}
