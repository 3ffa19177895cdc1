namespace UncleVal.Conventions;

/// <summary>What to tell a user whose table lacks a column.</summary>
internal static class ColumnErrors
{
    /// <summary>How to name a role's column, for the end of a message.</summary>
    public static string Remedy(ColumnRole role) => $"CatalogOptions.Columns[ColumnRole.{role}]";

    /// <summary>The error for a column that the user named and that is not there.</summary>
    public static UncleValException NoSuchColumn(string table, string name, ColumnRole role, ColumnFinder columns) =>
        new(
            $"'{table}' has no column '{name}'. {columns.Suggestion(name)}Correct {Remedy(role)}. "
                + $"Its columns are: {columns}."
        );
}
