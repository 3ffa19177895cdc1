using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Formats.Text;

/// <summary>
/// Streams batches into a new CSV file, which appears only on <see cref="Commit"/>. Numbers read back to the same
/// bits, a null is an empty field, and a list is written like a JSON array.
/// </summary>
internal sealed class CsvTableWriter : IDisposable
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n;\t|");

    private readonly AtomicFile file;
    private readonly StreamWriter writer;
    private readonly StringBuilder line = new();

    public CsvTableWriter(string path, IReadOnlyList<TableColumn> columns, bool overwrite = false)
    {
        file = AtomicFile.Create(path, overwrite);
        writer = new StreamWriter(
            file.Stream,
            new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
            1 << 16,
            leaveOpen: true
        );
        foreach (TableColumn column in columns)
            AppendText(column.FullName).Append(',');
        EndLine();
    }

    /// <summary>Appends rows, whose columns follow those given to the constructor.</summary>
    public void Write(TableBatch batch)
    {
        for (int row = 0; row < batch.RowCount; row++)
        {
            for (int i = 0; i < batch.Columns.Count; i++)
            {
                ColumnData data = batch.Columns[i];
                if (data.Offsets is not null)
                    AppendList(data, row);
                else if (data is TextData texts && texts[row] is { } text)
                    AppendText(text);
                else if (data is not TextData && !data.IsNull(row))
                    AppendValue(data, row);
                line.Append(',');
            }
            EndLine();
        }
    }

    /// <summary>Finishes the file and gives it its name.</summary>
    public void Commit()
    {
        try
        {
            writer.Dispose();
        }
        catch (IOException e)
        {
            throw AtomicFile.CannotWrite(file.Path, e.Message, e);
        }
        file.Commit();
    }

    public void Dispose() => file.Dispose();

    private StringBuilder AppendText(string text)
    {
        text = FormulaEscapes.Add(text);
        bool isPlain = text is [not (' ' or '#'), ..] && text[^1] != ' ' && !text.AsSpan().ContainsAny(NeedQuotes);
        return isPlain
            ? line.Append(text)
            : line.Append('"').Append(text.Replace("\"", "\"\"", StringComparison.Ordinal)).Append('"');
    }

    private void AppendList(ColumnData data, int row)
    {
        if (data.NullLists?[row] == true)
            return;
        int start = line.Append("\"[").Length;
        for (int i = data.Offsets![row]; i < data.Offsets[row + 1]; i++)
        {
            if (i > data.Offsets[row])
                line.Append(',');
            if (data is TextData texts && texts[i] is { } text)
                line.Append('"').Append(JsonEncodedText.Encode(text).Value).Append('"');
            else if (data is TextData || data.IsNull(i))
                line.Append("null");
            else
                AppendValue(data, i);
        }
        line.Replace("\"", "\"\"", start, line.Length - start).Append("]\"");
    }

    private void AppendValue(ColumnData data, int index) =>
        _ = data switch
        {
            ColumnData<bool> flags => line.Append(flags.Values[index] ? "true" : "false"),
            ColumnData<long> integers => line.Append(CultureInfo.InvariantCulture, $"{integers.Values[index]}"),
            ColumnData<float> reals => line.Append(CultureInfo.InvariantCulture, $"{reals.Values[index]}"),
            _ => line.Append(CultureInfo.InvariantCulture, $"{((ColumnData<double>)data).Values[index]}"),
        };

    private void EndLine()
    {
        // The last comma ends the line instead. A lone null is quoted, since readers skip a blank line.
        line.Length--;
        try
        {
            writer.Write(line.Append(line.Length == 0 ? "\"\"\n" : "\n"));
        }
        catch (IOException e)
        {
            throw AtomicFile.CannotWrite(file.Path, e.Message, e);
        }
        line.Clear();
    }
}
