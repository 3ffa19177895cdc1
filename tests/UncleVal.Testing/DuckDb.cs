using DuckDB.NET.Data;

namespace UncleVal.Testing;

/// <summary>DuckDB, as an independent reader and writer of Parquet and CSV.</summary>
public static class DuckDb
{
    /// <summary>The rows of the last statement, with null for SQL NULL.</summary>
    public static List<object?[]> Query(string sql)
    {
        using var connection = new DuckDBConnection("DataSource=:memory:");
        connection.Open();
        using DuckDBCommand command = connection.CreateCommand();
        command.CommandText = sql;
        using DuckDBDataReader reader = command.ExecuteReader();
        var rows = new List<object?[]>();
        while (reader.Read())
        {
            rows.Add([
                .. Enumerable.Range(0, reader.FieldCount).Select(i => reader.IsDBNull(i) ? null : reader.GetValue(i)),
            ]);
        }

        return rows;
    }

    /// <summary>The one integer that a query returns.</summary>
    public static long Count(string sql) => (long)Query($"select ({sql})::bigint")[0][0]!;

    public static string Quote(string text) => "'" + text.Replace("'", "''", StringComparison.Ordinal) + "'";
}
