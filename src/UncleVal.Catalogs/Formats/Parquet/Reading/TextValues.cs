using System.Runtime.CompilerServices;
using ParquetSharp;
using UncleVal.Tables;

namespace UncleVal.Formats.Parquet.Reading;

/// <summary>
/// Text as codes: a string is made once for each different value, and a one-letter band costs one look-up in an array.
/// </summary>
internal sealed class TextValues(ColumnReader<ByteArray> reader, int capacity) : LeafValues.InArray<int>(-1, capacity)
{
    /// <summary>
    /// Past this many entries the dictionary starts afresh with the next batch, so that text ids do not pile up.
    /// </summary>
    private const int MaxEntries = 4096;

    private readonly ByteArray[] stored = new ByteArray[LeafDecoder.Piece];
    private readonly TextData data = new();
    private readonly Dictionary<string, int> codes = new(StringComparer.Ordinal);
    private readonly int[] letterCodesPlusOne = new int[256];
    private List<string> entries = [];
    private char[] characters = [];

    public override ColumnData Data
    {
        get
        {
            data.Codes = Items;
            data.Dictionary = entries;
            return data;
        }
    }

    public override void MoveToFront(int from, int count)
    {
        base.MoveToFront(from, count);
        if (entries.Count <= MaxEntries)
            return;

        List<string> old = entries;
        entries = [];
        codes.Clear();
        Array.Clear(letterCodesPlusOne);
        foreach (ref int code in Items.AsSpan(0, count))
            code = code < 0 ? code : CodeOf(old[code]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override unsafe long Decode(
        Span<short> definitions,
        Span<short> repetitions,
        Span<int> values,
        out long present
    )
    {
        long levels = reader.ReadBatch(values.Length, definitions, repetitions, stored, out present);
        ReadOnlySpan<ByteArray> texts = stored.AsSpan(0, (int)present);
        int[] letters = letterCodesPlusOne;
        int first = KnownLetters(texts, letters, values);

        // Within one call, values from a dictionary page that are equal have the same address.
        Span<(nint Address, int Length, int Code)> recent = stackalloc (nint, int, int)[32];
        recent.Fill((0, -1, 0));
        for (int i = first; i < texts.Length; i++)
        {
            ByteArray text = texts[i];
            if (text.Length == 1)
            {
                ref int letter = ref letters[*(byte*)text.Pointer];
                if (letter == 0)
                    letter = CodeOf(text) + 1;
                values[i] = letter - 1;
                continue;
            }
            ref (nint Address, int Length, int Code) seen = ref recent[(int)(text.Pointer & 31)];
            if (seen.Address != text.Pointer || seen.Length != text.Length)
                seen = (text.Pointer, text.Length, CodeOf(text));
            values[i] = seen.Code;
        }
        return levels;
    }

    /// <summary>
    /// Codes values for as long as they are single letters that have been seen before, in a loop that calls nothing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static unsafe int KnownLetters(ReadOnlySpan<ByteArray> texts, int[] letters, Span<int> values)
    {
        values = values[..texts.Length];
        for (int i = 0; i < texts.Length; i++)
        {
            if (texts[i].Length != 1 || (values[i] = letters[*(byte*)texts[i].Pointer] - 1) < 0)
                return i;
        }
        return texts.Length;
    }

    private unsafe int CodeOf(ByteArray text)
    {
        if (text.Length > Limits.TextBytes)
            throw new InvalidDataException($"a value has more than {Limits.TextBytes} bytes, which is the limit");
        int length = System.Text.Encoding.UTF8.GetChars(
            new ReadOnlySpan<byte>((void*)text.Pointer, text.Length),
            Buffers.Reserve(ref characters, text.Length)
        );
        return CodeOf(characters.AsSpan(0, length));
    }

    private int CodeOf(ReadOnlySpan<char> text)
    {
        if (!codes.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out int code))
        {
            entries.Add(text.ToString());
            codes.Add(entries[^1], code = entries.Count - 1);
        }
        return code;
    }
}
