using UncleVal.Formats.Rows;
using UncleVal.Formats.Text;
using UncleVal.Tables;

namespace UncleVal.Formats.Fits;

/// <summary>
/// The keywords with which a light-curve file of Kepler, K2 or TESS names its star. They become columns with the same
/// value in every row, so that they are found like any id and position, and survive in a copy of the table.
/// </summary>
internal static class TargetKeywords
{
    private static readonly TableColumn[] Keywords =
    [
        new("KEPLERID", ValueKind.Integer),
        new("TICID", ValueKind.Integer),
        new("OBJECT", ValueKind.Text),
        new("RA_OBJ", ValueKind.Float64),
        new("DEC_OBJ", ValueKind.Float64),
    ];

    /// <summary>The keywords that the headers have and the table lacks. Other missions' files get none.</summary>
    public static List<(TableColumn Column, string Value)> Of(
        FitsHeader primary,
        FitsHeader table,
        FitsColumn[] columns
    )
    {
        string? ValueOf(string keyword) => table.Text(keyword) ?? primary.Text(keyword);
        bool IsStored(string name) =>
            columns.Any(stored => stored.Column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

        List<(TableColumn, string)> found = [];
        bool isOfMission =
            (ValueOf("KEPLERID") ?? ValueOf("TICID")) is not null
            || ValueOf("TELESCOP")?.ToUpperInvariant() is "KEPLER" or "TESS";
        foreach (TableColumn keyword in isOfMission ? Keywords : [])
        {
            if (ValueOf(keyword.Name) is { } value && !IsStored(keyword.Name))
                found.Add((keyword, value));
        }
        return found;
    }

    public static void Add(ColumnBuilder builder, string value)
    {
        if (builder.Kind == ValueKind.Text)
            builder.AddText(value);
        else if (!builder.TryAdd(value.Replace('D', 'E')))
            throw FitsHeader.Damaged(builder.Column.Name);
    }
}
