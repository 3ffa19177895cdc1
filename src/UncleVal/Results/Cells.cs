using System.Globalization;
using System.Text;
using UncleVal.Tables;

namespace UncleVal.Results;

/// <summary>What the formats need to know of a batch's cells.</summary>
internal static class Cells
{
    /// <summary>A cell as text that reads back to the same bits, or null for a null.</summary>
    public static string? Text(ColumnData data, int row) =>
        data switch
        {
            TextData texts => texts[row],
            _ when data.IsNull(row) => null,
            ColumnData<bool> flags => flags.Values[row] ? "True" : "False",
            ColumnData<long> integers => integers.Values[row].ToString(CultureInfo.InvariantCulture),
            ColumnData<float> singles => singles.Values[row].ToString(CultureInfo.InvariantCulture),
            _ => ((ColumnData<double>)data).Values[row].ToString(CultureInfo.InvariantCulture),
        };

    /// <summary>Raises the width of each text column to that of its longest text, in bytes of UTF-8.</summary>
    public static void Widen(int[] widths, TableBatch batch)
    {
        for (int column = 0; column < widths.Length; column++)
        {
            if (batch.Columns[column] is TextData texts)
                widths[column] = Math.Max(widths[column], texts.Dictionary.Max(Encoding.UTF8.GetByteCount));
        }
    }
}
