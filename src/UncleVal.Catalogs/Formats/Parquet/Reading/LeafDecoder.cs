using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using UncleVal.Tables;

namespace UncleVal.Formats.Parquet.Reading;

/// <summary>
/// Turns one column chunk's definition and repetition levels into offsets and nulls, a batch of rows at a time.
/// A list's end shows only when the next one starts, so what was decoded past a batch is carried to the next.
/// </summary>
internal sealed class LeafDecoder(ParquetLeaf leaf, LeafValues values)
{
    /// <summary>Levels decoded in one call: few enough to stay in the first-level cache.</summary>
    public const int Piece = 4096;

    private readonly short[] definitions = leaf.ValueLevel > 0 ? new short[Piece] : [];
    private readonly short[] repetitions = leaf.Column.IsList ? new short[Piece] : [];
    private int[] offsets = [];
    private bool[] nulls = [];
    private bool[] nullLists = [];
    private bool sawNull;
    private bool sawNullList;
    private int slots;
    private int rows;
    private int slotsGiven;
    private int rowsGiven;

    /// <summary>The next rows, in buffers that the next call reuses.</summary>
    public ColumnData Next(int rowCount)
    {
        DropGiven();
        bool isList = leaf.Column.IsList;
        while (
            (isList ? rows <= rowCount : slots < rowCount)
            && ReadPiece(isList ? Piece : Math.Min(Piece, rowCount - slots))
        )
        {
            if (isList && rows > 0 && slots - offsets[rows - 1] > Limits.CurveLength)
                throw new InvalidDataException($"a list has more than {Limits.CurveLength} values, which is the limit");
        }
        if ((isList ? rows : slots) < rowCount)
            throw new InvalidDataException("it has fewer rows than the footer declares, so the file is damaged");

        ColumnData data = values.Data;
        data.Count = slotsGiven = rowCount;
        if (isList)
        {
            offsets[rows] = slots;
            rowsGiven = rowCount;
            data.Count = slotsGiven = offsets[rowCount];
            data.Offsets = offsets;
            data.NullLists = sawNullList && nullLists.AsSpan(0, rowCount).Contains(true) ? nullLists : null;
        }
        data.Nulls = sawNull && nulls.AsSpan(0, slotsGiven).Contains(true) ? nulls : null;
        return data;
    }

    private void DropGiven()
    {
        slots -= slotsGiven;
        rows -= rowsGiven;
        values.MoveToFront(slotsGiven, slots);
        if (sawNull)
            Array.Copy(nulls, slotsGiven, nulls, 0, slots);
        if (sawNullList)
            Array.Copy(nullLists, rowsGiven, nullLists, 0, rows);
        for (int row = 0; row < rows; row++)
            offsets[row] = offsets[row + rowsGiven] - slotsGiven;
    }

    private bool ReadPiece(int wanted)
    {
        int levels = values.Read(wanted, definitions, repetitions, slots, out int present);
        if (leaf.Column.IsList)
        {
            if (rows == 0 && levels > 0 && repetitions[0] != 0)
                throw new InvalidDataException("it starts in the middle of a list, so the file is damaged");
            Buffers.Grow(ref offsets, rows + levels + 1);
        }

        // The masks are kept only from the first null on; until then they grow as zeros.
        if (sawNull || present < levels)
        {
            Buffers.Grow(ref nulls, slots + levels);
            nulls.AsSpan(slots, levels).Clear();
            sawNull = true;
        }
        if (leaf.Column.IsList && sawNull)
        {
            Buffers.Grow(ref nullLists, rows + levels);
            nullLists.AsSpan(rows, levels).Clear();
            sawNullList = true;
        }

        if (present < levels)
        {
            AddSparse(levels, present);
        }
        else
        {
            if (leaf.Column.IsList)
                AddRowStarts(repetitions.AsSpan(0, levels));
            slots += levels;
        }
        return levels > 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRowStarts(ReadOnlySpan<short> levels)
    {
        int[] starts = offsets;
        int row = rows;
        int first = slots;
        int i = 0;
        for (; i + 16 <= levels.Length; i += 16)
        {
            Vector128<sbyte> narrow = Vector128.Narrow(
                Vector128.Create(levels.Slice(i, 8)),
                Vector128.Create(levels.Slice(i + 8, 8))
            );
            uint zeros = Vector128.Equals(narrow, Vector128<sbyte>.Zero).ExtractMostSignificantBits();
            for (; zeros != 0; zeros &= zeros - 1)
                starts[row++] = first + i + BitOperations.TrailingZeroCount(zeros);
        }
        for (; i < levels.Length; i++)
        {
            if (levels[i] == 0)
                starts[row++] = first + i;
        }
        rows = row;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSparse(int levels, int present)
    {
        int first = slots;
        int slot = slots;
        int valueLevel = leaf.ValueLevel;
        int elementLevel = leaf.ElementLevel;
        bool isList = leaf.Column.IsList;
        for (int i = 0; i < levels; i++)
        {
            int level = definitions[i];
            if (isList && repetitions[i] == 0)
            {
                nullLists[rows] = level < elementLevel - 1;
                offsets[rows++] = slot;
            }
            if (level >= elementLevel)
                nulls[slot++] = level != valueLevel;
        }
        slots = slot;
        if (slot - first > present)
            values.Spread(first, present, nulls.AsSpan(first, slot - first));
    }
}
