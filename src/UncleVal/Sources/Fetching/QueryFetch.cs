using System.Globalization;
using System.Text.RegularExpressions;
using UncleVal.Formats.Parquet.Writing;
using UncleVal.Formats.Text;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Sources.Fetching;

/// <summary>
/// Writes the result of a user's own query to one file. Such a query cannot be split, so a result cut short is an
/// error.
/// </summary>
internal static partial class QueryFetch
{
    public static long Run(TapClient client, string adql, string path)
    {
        string extension = Path.GetExtension(path).ToLowerInvariant();
        if (extension is not (".parquet" or ".csv"))
            throw new ArgumentException($"The result of a query is one file: end '{path}' with .parquet or .csv.");
        AtomicFile.RequireFree(path, client.Options.Overwrite);

        using TapResult result = client.Query(adql, "Fetching", path);
        using ParquetTableWriter? parquet =
            extension == ".parquet" ? new(path, result.Table.Columns, client.Options.Overwrite) : null;
        using CsvTableWriter? csv = parquet is null ? new(path, result.Table.Columns, client.Options.Overwrite) : null;
        foreach (TableBatch batch in result.Read(null, client.Cancellation))
        {
            parquet?.Write(batch);
            csv?.Write(batch);
        }

        // Some services mark an overflow when it is the query's own TOP that ends the result.
        if (
            result.IsCutShort
            && Top().Match(adql).Groups[1].Value != result.Rows.ToString(CultureInfo.InvariantCulture)
        )
        {
            throw new UncleValException(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"The service cut the result short at {result.Rows:N0} rows (overflow), so '{path}' was not "
                        + $"written. "
                ) + "Narrow the query, raise TapOptions.MaxRows, or ask for that many rows with TOP."
            );
        }
        parquet?.Commit();
        csv?.Commit();
        return result.Rows;
    }

    [GeneratedRegex(
        @"^(?:\s|--.*\n)*SELECT\s+(?:(?:ALL|DISTINCT)\s+)?TOP\s+([0-9]+)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Top();
}
