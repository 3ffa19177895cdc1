using System.Globalization;
using System.Runtime.InteropServices;
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Splits;

namespace UncleVal.Rows;

/// <summary>Reads a row's id or band, which may be text or an integer.</summary>
internal static class LabelReaders
{
    public static Func<ObjectKey> ObjectId(DataViewRow row, DataViewSchema.Column column)
    {
        if (column.Type is TextDataViewType)
        {
            Func<string> text = Text(row, column, remembered: 1);
            return () => new ObjectKey(0, text());
        }
        if (column.Type == NumberDataViewType.Int64)
        {
            ValueGetter<long> get = row.GetGetter<long>(column);
            return () =>
            {
                long id = 0;
                get(ref id);
                return new ObjectKey(id);
            };
        }
        var number = NumberReader<long>.Create(row, column);
        return () => new ObjectKey(number.Read()[0]);
    }

    public static Func<string> Band(DataViewRow row, DataViewSchema.Column column)
    {
        if (column.Type is TextDataViewType)
            return Text(row, column, remembered: 8);
        var number = NumberReader<long>.Create(row, column);
        return () => number.Read()[0].ToString(CultureInfo.InvariantCulture);
    }

    /// <summary>Allocates only for a value that is not among the last few, and not a whole string already.</summary>
    private static Func<string> Text(DataViewRow row, DataViewSchema.Column column, int remembered)
    {
        ValueGetter<ReadOnlyMemory<char>> get = row.GetGetter<ReadOnlyMemory<char>>(column);
        string[] recent = [.. Enumerable.Repeat("", remembered)];
        ReadOnlyMemory<char> value = default;
        int next = 0;
        return () =>
        {
            get(ref value);
            if (MemoryMarshal.TryGetString(value, out string? whole, out _, out int length) && length == whole.Length)
                return whole;
            foreach (string known in recent)
            {
                if (value.Span.SequenceEqual(known))
                    return known;
            }
            return recent[next = (next + 1) % remembered] = value.ToString();
        };
    }
}
