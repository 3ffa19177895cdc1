using System.Text.Json.Nodes;
using UncleVal.Storage;

namespace UncleVal.Remote.Tap;

/// <summary>Writes the light curves in a cone, with their objects and visits, as a folder that is a catalog.</summary>
internal static class ConeFetch
{
    private const int FormatVersion = 1;
    private const string Description = "fetch.json";
    private const string Objects = "object.parquet",
        Visits = "ccd_visit.parquet",
        Sources = "forced_source.parquet";

    /// <summary>Returns the number of measurements.</summary>
    public static long Run(TapClient client, Dp1Queries queries, string directory)
    {
        if (!AtomicFolder.IsVacant(directory))
        {
            if (!File.Exists(Path.Join(directory, Description)))
            {
                throw new UncleValException(
                    $"'{directory}' already exists and is not an earlier fetch. Name a new or empty folder."
                );
            }

            if (!client.Options.Overwrite)
                throw AtomicFile.AlreadyExists(directory);
        }

        using var folder = new AtomicFolder(directory);
        var tables = new JsonArray();
        RequireRows(Write(queries.Objects, Objects).Rows, queries.Objects);
        (long measurements, long firstVisit, long lastVisit) = Write(queries.Sources, Sources);
        RequireRows(measurements, queries.Sources);
        Write(queries.Visits(firstVisit, lastVisit), Visits);

        var description = new JsonObject
        {
            ["version"] = FormatVersion,
            ["service"] = client.Service.AbsoluteUri,
            ["tables"] = tables,
        };
        AtomicFile.WriteText(Path.Join(folder.Staging, Description), overwrite: false, description + "\n");
        client.Cancellation.ThrowIfCancellationRequested();
        folder.Commit([Description, Visits, Objects, Sources]);
        return measurements;

        (long Rows, long Lowest, long Highest) Write(SplitQuery query, string file)
        {
            (long Rows, long Lowest, long Highest) written = query.WriteTo(Path.Join(folder.Staging, file), client);
            tables.Add(
                new JsonObject
                {
                    ["file"] = file,
                    ["query"] = query.Adql,
                    ["rows"] = written.Rows,
                }
            );
            return written;
        }

        void RequireRows(long rows, SplitQuery query)
        {
            if (rows == 0)
            {
                throw new UncleValException(
                    $"The service has no {query.Table} rows in the {queries.Region}. "
                        + "Check the position, or widen the cone."
                );
            }
        }
    }
}
