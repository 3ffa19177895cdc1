using System.Globalization;
using System.Runtime.CompilerServices;

namespace UncleVal.Tables;

/// <summary>
/// One column's values as the type that their use needs, whatever type the file has. The arrays may be longer than the
/// column, may be the column's own, and hold until <see cref="Data"/> is next set.
/// </summary>
internal sealed class TypedColumn(string table, TableColumn column)
{
    /// <summary>The key of an id that is null or blank.</summary>
    public const long NoKey = long.MinValue;

    private float[] floatBuffer = [];
    private double[] doubleBuffer = [];
    private long[] integerBuffer = [];
    private long[] keyBuffer = [];
    private bool[] flagBuffer = [];
    private float[]? floats;
    private double[]? doubles;
    private long[]? integers;
    private long[]? keys;

    public ColumnData Data
    {
        get;
        set
        {
            field = value;

            // The conversions of the old data no longer hold.
            floats = null;
            doubles = null;
            integers = null;
            keys = null;
        }
    } = new ColumnData<float>();

    /// <summary>NaN for a null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] Floats()
    {
        if ((floats ?? (Data as ColumnData<float>)?.Values) is { } ready)
            return ready;
        ReadOnlySpan<double> wide = Doubles().AsSpan(0, Data.Count);
        float[] narrow = Buffers.Reserve(ref floatBuffer, wide.Length);
        for (int i = 0; i < wide.Length; i++)
            narrow[i] = (float)wide[i];
        return floats = narrow;
    }

    /// <summary>NaN for a null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Doubles()
    {
        if ((doubles ?? (Data as ColumnData<double>)?.Values) is { } ready)
            return ready;
        Span<double> values = Buffers.Reserve(ref doubleBuffer, Data.Count).AsSpan(0, Data.Count);
        switch (Data)
        {
            case ColumnData<float> { Values: var singles }:
                for (int i = 0; i < values.Length; i++)
                    values[i] = singles[i];
                break;
            case ColumnData<long> { Values: var whole }:
                for (int i = 0; i < values.Length; i++)
                    values[i] = whole[i];
                break;
            case ColumnData<bool> { Values: var flags }:
                for (int i = 0; i < values.Length; i++)
                    values[i] = flags[i] ? 1 : 0;
                break;
            default:
                Parse(values, double.NaN, ParseNumber);
                break;
        }
        FillNulls(values, double.NaN);
        return doubles = doubleBuffer;
    }

    /// <summary>−1 for a null.</summary>
    public long[] Integers() => integers ??= Whole(ref integerBuffer, -1, allowText: false);

    /// <summary>
    /// Ids as numbers: an integer is its own key and other text has a 64-bit hash. <see cref="NoKey"/> for a null.
    /// </summary>
    public long[] Keys(bool allowText) => keys ??= Whole(ref keyBuffer, NoKey, allowText);

    /// <summary>True for a value that is true, nonzero or null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool[] Flags()
    {
        if (Data is ColumnData<bool> { Nulls: null } plain)
            return plain.Values;
        ReadOnlySpan<double> numbers = Doubles().AsSpan(0, Data.Count);
        bool[] flags = Buffers.Reserve(ref flagBuffer, numbers.Length);
        for (int i = 0; i < numbers.Length; i++)
            flags[i] = numbers[i] != 0;
        return flags;
    }

    private static bool IsBlank(string text) =>
        text.AsSpan().Trim() is "" or "--" or "null" or "NULL" or "None" or "NA" or "N/A";

    private long[] Whole(ref long[] buffer, long missing, bool allowText)
    {
        if (Data is ColumnData<long> { Nulls: null } plain)
            return plain.Values;
        Span<long> values = Buffers.Reserve(ref buffer, Data.Count).AsSpan(0, Data.Count);
        if (Data is ColumnData<long> stored)
        {
            stored.Span.CopyTo(values);
        }
        else if (Data is TextData)
        {
            Parse(values, missing, text => allowText ? KeyOf(text) : ParseInteger(text, missing));
        }
        else
        {
            double[] numbers = Doubles();
            double exactUpTo = Data is ColumnData<float> ? 1L << 24 : 1L << 53;
            for (int i = 0; i < values.Length; i++)
                values[i] = double.IsNaN(numbers[i]) ? missing : Exact(numbers[i], exactUpTo);
        }
        FillNulls(values, missing);
        return buffer;
    }

    private long Exact(double number, double exactUpTo)
    {
        if (Math.Abs(number) > exactUpTo)
            throw Rounded(number.ToString("0.######E+0", CultureInfo.InvariantCulture));
        if (!double.IsInteger(number))
            throw NotA("whole number", number.ToString(CultureInfo.InvariantCulture));
        return (long)number;
    }

    private long KeyOf(string text)
    {
        ReadOnlySpan<char> id = text.AsSpan().Trim();
        if (id.IsEmpty)
            return NoKey;

        // "007" and "7" are different names, so only the plain spelling of a number stands for it.
        if (
            id is not (['0', _, ..] or ['+', ..] or ['-', '0', ..])
            && long.TryParse(id, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long number)
        )
        {
            return number;
        }
        if (
            id
            is [>= '1' and <= '9', '.' or ',' or 'E' or 'e', ..]
                and [.., 'E' or 'e', '+', >= '1' and <= '9', >= '0' and <= '9']
        )
        {
            throw Rounded(text);
        }

        ulong hash = 0;
        foreach (char letter in id)
            hash = LongIndex.Mix((long)hash + letter + 1);
        return (long)hash;
    }

    private long ParseInteger(string text, long missing)
    {
        if (long.TryParse(text, CultureInfo.InvariantCulture, out long number))
            return number;
        if (IsBlank(text))
            return missing;
        if (!double.TryParse(text, CultureInfo.InvariantCulture, out double real))
            throw NotA("whole number", text);
        return double.IsNaN(real) ? missing : Exact(real, 1L << 53);
    }

    private double ParseNumber(string text)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
            return number;
        if (IsBlank(text))
            return double.NaN;

        bool mayBeDate = column.Unit is null && text.Length >= 10 && text[4] == '-';
        if (
            mayBeDate
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
        )
        {
            return Times.FromUnixDays(time.ToUnixTimeMilliseconds() / (double)TimeSpan.MillisecondsPerDay);
        }
        return text.Trim().ToLowerInvariant() switch
        {
            "true" or "t" or "yes" => 1,
            "false" or "f" or "no" => 0,
            _ => throw NotA("number", text),
        };
    }

    /// <summary>Parses each dictionary entry that is used, once.</summary>
    private void Parse<T>(Span<T> values, T missing, Func<string, T> parse)
        where T : struct
    {
        var text = (TextData)Data;
        var parsed = new T?[text.Dictionary.Count];
        for (int i = 0; i < values.Length; i++)
            values[i] = text.Codes[i] is >= 0 and int code ? parsed[code] ??= parse(text.Dictionary[code]) : missing;
    }

    private void FillNulls<T>(Span<T> values, T missing)
    {
        if (Data.Nulls is not { } nulls)
            return;
        for (int i = 0; i < values.Length; i++)
        {
            if (nulls[i])
                values[i] = missing;
        }
    }

    private UncleValException Rounded(string value) =>
        new(
            $"Column '{column.FullName}' of '{table}' holds ids that were rounded to floating point, such as {value}, "
                + "so different ids "
                + "can no longer be told apart. Export the table again with that column as a 64-bit integer or as "
                + "text, and not through a spreadsheet."
        );

    private UncleValException NotA(string kind, string value) =>
        new(
            $"Column '{column.FullName}' of '{table}' holds '{(value.Length > 40 ? value[..40] + "..." : value)}', "
                + $"which is not a {kind}. "
                + "Correct the value, or name another column with CatalogOptions.Columns."
        );
}
