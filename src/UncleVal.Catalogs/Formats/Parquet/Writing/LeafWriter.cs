using System.Buffers;
using ParquetSharp;
using UncleVal.Tables;

namespace UncleVal.Formats.Parquet.Writing;

/// <summary>
/// Turns a column of a batch into the levels and the values without nulls that a Parquet leaf stores.
/// </summary>
internal sealed class LeafWriter
{
    private short[] definitions = [];
    private short[] repetitions = [];
    private int levelCount;

    public void Write(ColumnWriter target, TableColumn column, ColumnData data, int rows)
    {
        short present = (short)((column.Nest is null ? 0 : 1) + (column.IsList ? 3 : 1));
        (int start, int end) = column.IsList ? (data.Offsets![0], data.Offsets[rows]) : (0, rows);
        bool[]? nulls = data is TextData text ? NullsOf(text, end) : data.Nulls;
        FillLevels(column.IsList ? data.Offsets : null, data.NullLists, nulls, rows, present);

        switch (data)
        {
            case ColumnData<bool> flags:
                WriteValues(target, flags.Values, nulls, start, end);
                break;
            case ColumnData<long> integers:
                WriteValues(target, integers.Values, nulls, start, end);
                break;
            case ColumnData<float> singles:
                WriteValues(target, singles.Values, nulls, start, end);
                break;
            case ColumnData<double> doubles:
                WriteValues(target, doubles.Values, nulls, start, end);
                break;
            default:
                WriteText(target, (TextData)data, nulls, start, end);
                break;
        }
    }

    private static bool[]? NullsOf(TextData text, int count) =>
        text.Codes.AsSpan(0, count).Contains(-1) ? [.. text.Codes.Take(count).Select(code => code < 0)] : null;

    private void FillLevels(int[]? offsets, bool[]? nullLists, bool[]? nulls, int rows, short present)
    {
        int maxLevels = rows + (offsets is null ? 0 : offsets[rows] - offsets[0]);
        if (definitions.Length < maxLevels)
        {
            definitions = new short[maxLevels + (maxLevels / 4)];
            repetitions = new short[maxLevels + (maxLevels / 4)];
        }
        definitions.AsSpan(0, maxLevels).Fill(present);
        repetitions.AsSpan(0, maxLevels).Fill(1);

        int level = 0;
        for (int row = 0; row < rows; row++)
        {
            (int start, int end) = offsets is null ? (row, row + 1) : (offsets[row], offsets[row + 1]);
            repetitions[level] = 0;
            if (start == end)
                definitions[level++] -= (short)(nullLists is not null && nullLists[row] ? 3 : 2);
            for (int i = start; nulls is not null && i < end; i++)
                definitions[level + i - start] -= (short)(nulls[i] ? 1 : 0);
            level += end - start;
        }
        levelCount = level;
    }

    private void WriteValues<T>(ColumnWriter target, T[] values, bool[]? nulls, int start, int end)
        where T : unmanaged
    {
        var typed = (ColumnWriter<T>)target;
        if (nulls is null)
        {
            typed.WriteBatch(levelCount, definitions, repetitions, values.AsSpan(start, end - start));
            return;
        }

        T[] packed = ArrayPool<T>.Shared.Rent(end - start);
        int count = 0;
        for (int i = start; i < end; i++)
        {
            if (!nulls[i])
                packed[count++] = values[i];
        }
        typed.WriteBatch(levelCount, definitions, repetitions, packed.AsSpan(0, count));
        ArrayPool<T>.Shared.Return(packed);
    }

    private unsafe void WriteText(ColumnWriter target, TextData text, bool[]? nulls, int start, int end)
    {
        System.Text.Encoding utf8 = System.Text.Encoding.UTF8;
        byte[] bytes = ArrayPool<byte>.Shared.Rent(text.Dictionary.Sum(utf8.GetByteCount) + 1);
        ByteArray[] values = ArrayPool<ByteArray>.Shared.Rent(end);
        fixed (byte* first = bytes)
        {
            var entries = new ByteArray[text.Dictionary.Count];
            for (int code = 0, used = 0; code < entries.Length; code++)
            {
                int length = utf8.GetBytes(text.Dictionary[code], bytes.AsSpan(used));
                entries[code] = new ByteArray((nint)(first + used), length);
                used += length;
            }
            for (int i = start; i < end; i++)
                values[i] = text.Codes[i] < 0 ? default : entries[text.Codes[i]];
            WriteValues(target, values, nulls, start, end);
        }
        ArrayPool<ByteArray>.Shared.Return(values);
        ArrayPool<byte>.Shared.Return(bytes);
    }
}
