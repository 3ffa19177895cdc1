using System.Runtime.CompilerServices;
using UncleVal.Tables;

namespace UncleVal.LightCurves.Measurements;

/// <summary>A batch's stored columns in either shape: a value for each measurement, or a value for each row.</summary>
internal sealed class BatchColumns(TableBinding binding)
{
    private static readonly ColumnData Absent = new ColumnData<double>();

    private readonly Dictionary<TableColumn, Shaped> perMeasurement = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<TableColumn, Shaped> perRow = new(ReferenceEqualityComparer.Instance);
    private int[]? offsets;
    private int[] picks = [];
    private int[] rowBuffer = [];
    private int rowCount;
    private int count;
    private int generation;
    private int rowsGeneration;

    /// <summary>The row of each measurement.</summary>
    public ReadOnlySpan<int> Rows
    {
        get
        {
            if (offsets is not null && rowsGeneration != generation)
                FillRows(offsets, Buffers.Reserve(ref rowBuffer, count));
            rowsGeneration = generation;
            return (offsets is null ? Gather.Identity(count) : rowBuffer).AsSpan(0, count);
        }
    }

    public void Reset(int rows, int measurements, int[]? fluxOffsets)
    {
        rowCount = rows;
        count = measurements;
        offsets = fluxOffsets;
        generation++;
    }

    /// <summary>An object's value is repeated, and a list that is null or empty beside fluxes reads as nulls.</summary>
    public TypedColumn PerMeasurement(TableColumn column)
    {
        if (IsReady(perMeasurement, column, out Shaped shaped))
            return shaped.Values;
        ColumnData? data = binding.DataOf(column);
        if (data is null)
            return shaped.Constant(binding.FolderValueOf(column), Buffers.Reserve(ref picks, count).AsSpan(0, count));
        if (offsets is null || HasSameLengths(data.Offsets))
            return shaped.Stored(data);

        return shaped.Picked(data, data.Offsets is null ? Rows : Aligned(column, data.Offsets));
    }

    /// <summary>A list gives its first value.</summary>
    public TypedColumn PerRow(TableColumn column)
    {
        if (offsets is null)
            return PerMeasurement(column);
        if (IsReady(perRow, column, out Shaped shaped))
            return shaped.Values;
        ColumnData? data = binding.DataOf(column);
        if (data is { Offsets: null })
            return shaped.Stored(data);
        Span<int> firsts = Buffers.Reserve(ref picks, rowCount).AsSpan(0, rowCount);
        if (data?.Offsets is not { } starts)
            return shaped.Constant(binding.FolderValueOf(column), firsts);
        for (int row = 0; row < rowCount; row++)
            firsts[row] = starts[row + 1] > starts[row] ? starts[row] : -1;
        return shaped.Picked(data, firsts);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillRows(int[] starts, int[] rows)
    {
        for (int row = 0; row < rowCount; row++)
        {
            for (int i = starts[row], end = starts[row + 1]; i < end; i++)
                rows[i] = row;
        }
    }

    /// <summary>Whether a column's lists are as long as the fluxes' in every row.</summary>
    private bool HasSameLengths(int[]? other) =>
        other is not null && other.AsSpan(0, rowCount + 1).SequenceEqual(offsets.AsSpan(0, rowCount + 1));

    private Span<int> Aligned(TableColumn column, int[] own)
    {
        Span<int> aligned = Buffers.Reserve(ref picks, count).AsSpan(0, count);
        for (int row = 0; row < rowCount; row++)
        {
            int start = offsets![row];
            int fluxes = offsets[row + 1] - start;
            int values = own[row + 1] - own[row];
            if (fluxes != values && fluxes > 0 && values > 0)
            {
                throw new UncleValException(
                    $"In '{binding.Table.Name}', a row has {fluxes} values of '{binding.Catalog.Roles.Flux.FullName}' "
                        + $"but {values} of "
                        + $"'{column.FullName}'. The lists of one light curve must be equally long: "
                        + "correct the file, or name other columns."
                );
            }
            for (int i = 0; i < fluxes; i++)
                aligned[start + i] = values == 0 ? -1 : own[row] + i;
        }
        return aligned;
    }

    private bool IsReady(Dictionary<TableColumn, Shaped> shapes, TableColumn column, out Shaped shaped)
    {
        if (!shapes.TryGetValue(column, out shaped!))
            shapes[column] = shaped = new Shaped(new TypedColumn(binding.Table.Name, column));
        bool isReady = shaped.Generation == generation;
        shaped.Generation = generation;
        return isReady;
    }

    private sealed class Shaped(TypedColumn values)
    {
        private ColumnData? copy;

        public TypedColumn Values => values;

        public int Generation { get; set; }

        public TypedColumn Stored(ColumnData data)
        {
            values.Data = data;
            return values;
        }

        public TypedColumn Picked(ColumnData data, ReadOnlySpan<int> indices) =>
            Stored(copy = Gather.Column(data, indices, copy));

        public TypedColumn Constant(TextData? value, Span<int> scratch)
        {
            scratch.Fill(value is null ? -1 : 0);
            return Picked(value ?? Absent, scratch);
        }
    }
}
