using System.Globalization;
using UncleVal.Tables;

namespace UncleVal.Formats.Rows;

/// <summary>
/// Collects one column of a batch, value by value. Its buffers serve again after <see cref="Clear"/>.
/// </summary>
internal sealed class ColumnBuilder(TableColumn column)
{
    private readonly List<string> words = [];
    private readonly Dictionary<string, int> codeOfWord = new(StringComparer.Ordinal);
    private bool[] flags = [];
    private long[] integers = [];
    private float[] singles = [];
    private double[] doubles = [];
    private int[] codes = [];
    private bool[] nulls = [];
    private int[] offsets = [0];
    private bool[] nullLists = [];
    private int count;
    private int lists;
    private long characters;
    private bool hasNull;
    private bool hasNullList;

    public TableColumn Column => column;

    public ValueKind Kind { get; } = column.Kind;

    /// <summary>The number of values and characters held, as a measure of memory.</summary>
    public long Weight => count + characters;

    /// <summary>Adds a null, or a value of any type that the column's kind can hold.</summary>
    public void Add(object? value)
    {
        if (value is null)
            AddNull();
        else if (Kind == ValueKind.Text)
            AddText(Convert.ToString(value, CultureInfo.InvariantCulture));
        else if (Kind == ValueKind.Flag)
            AddFlag((bool)value);
        else if (Kind == ValueKind.Integer)
            AddInteger(Convert.ToInt64(value, CultureInfo.InvariantCulture));
        else
            AddReal(Convert.ToDouble(value, CultureInfo.InvariantCulture));
    }

    public void AddFlag(bool value) => Put(ref flags, count++, value);

    public void AddInteger(long value) => Put(ref integers, count++, value);

    /// <summary>
    /// Adds to a column of unsigned 64-bit integers, which is text when any of them is too large for a long.
    /// </summary>
    public void AddUnsigned(ulong value)
    {
        if (Kind == ValueKind.Text)
            AddText(value.ToString(CultureInfo.InvariantCulture));
        else
            AddInteger((long)value);
    }

    public void AddReal(double value)
    {
        if (Kind == ValueKind.Float32)
            Put(ref singles, count++, (float)value);
        else
            Put(ref doubles, count++, value);
    }

    /// <summary>Adds text; empty text is a null, since no format of rows tells the two apart.</summary>
    public void AddTextOrNull(ReadOnlySpan<char> value)
    {
        if (value.IsEmpty)
            AddNull();
        else
            AddText(value);
    }

    public void AddText(ReadOnlySpan<char> value)
    {
        if (!codeOfWord.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(value, out int code))
        {
            words.Add(value.ToString());
            codeOfWord[words[^1]] = code = words.Count - 1;
            characters += value.Length;
        }
        Put(ref codes, count++, code);
    }

    /// <summary>Adds a null value, which in a list column is an element.</summary>
    public void AddNull()
    {
        Put(ref nulls, count, true);
        hasNull = true;
        if (Kind == ValueKind.Flag)
            AddFlag(false);
        else if (Kind == ValueKind.Integer)
            AddInteger(0);
        else if (Kind == ValueKind.Text)
            Put(ref codes, count++, -1);
        else
            AddReal(double.NaN);
    }

    /// <summary>Adds a whole cell that is null: a null value or a null list.</summary>
    public void AddNullCell()
    {
        if (!column.IsList)
        {
            AddNull();
            return;
        }
        Put(ref nullLists, lists, true);
        hasNullList = true;
        EndCell();
    }

    /// <summary>Closes a row's list. It does nothing in a scalar column.</summary>
    public void EndCell()
    {
        if (column.IsList)
            Put(ref offsets, ++lists, count);
    }

    public ColumnData Build()
    {
        ColumnData data = Kind switch
        {
            ValueKind.Flag => new ColumnData<bool> { Values = flags },
            ValueKind.Integer => new ColumnData<long> { Values = integers },
            ValueKind.Float32 => new ColumnData<float> { Values = singles },
            ValueKind.Float64 => new ColumnData<double> { Values = doubles },
            _ => new TextData { Codes = codes, Dictionary = [.. words] },
        };
        data.Count = count;
        data.Nulls = hasNull ? Buffers.Grow(ref nulls, count) : null;
        data.Offsets = column.IsList ? offsets : null;
        data.NullLists = hasNullList ? Buffers.Grow(ref nullLists, lists) : null;
        return data;
    }

    public void Clear()
    {
        Array.Clear(nulls);
        Array.Clear(nullLists);
        words.Clear();
        codeOfWord.Clear();
        count = 0;
        lists = 0;
        characters = 0;
        hasNull = false;
        hasNullList = false;
    }

    private static void Put<T>(ref T[] values, int index, T value) =>
        Buffers.Grow(ref values, index + 1)[index] = value;
}
