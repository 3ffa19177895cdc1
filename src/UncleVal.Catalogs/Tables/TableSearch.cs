namespace UncleVal.Tables;

/// <summary>Questions about any table.</summary>
internal static class TableSearch
{
    /// <summary>
    /// The index of the column with the same name, nest and shape, if need be in another letter case; or −1.
    /// </summary>
    public static int IndexOf(this ITable table, TableColumn wanted)
    {
        int found = -1;
        for (int i = 0; i < table.Columns.Count; i++)
        {
            TableColumn column = table.Columns[i];
            if (
                column.IsList != wanted.IsList
                || !column.Name.Equals(wanted.Name, StringComparison.OrdinalIgnoreCase)
                || !string.Equals(column.Nest, wanted.Nest, StringComparison.OrdinalIgnoreCase)
            )
            {
                continue;
            }
            if (column.Name == wanted.Name)
                return i;
            found = found < 0 ? i : found;
        }
        return found;
    }

    /// <summary>
    /// Whether the table is known, unread, to have no rows. The columns of such a file often have no proper types.
    /// </summary>
    public static bool IsKnownEmpty(this ITable table) => table.SegmentCount == 0 || table.IsEmpty;
}
