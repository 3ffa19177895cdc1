using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;
using static UncleVal.LightCurveColumns;

namespace UncleVal.Loading;

/// <summary>Unrolls a light-curve view into a frame with a row for each measurement.</summary>
internal static class MeasurementFrame
{
    private static readonly string[] UsualColumns =
    [
        ObjectId,
        Band,
        Mjd,
        Visit,
        Detector,
        Flux,
        FluxErr,
        ScienceFlux,
        IsVariable,
        U,
        CorrectedFlux,
        CorrectedFluxErr,
        Z,
    ];

    /// <summary>The named columns, or the usual ones that the view has when none is named.</summary>
    public static DataFrame Of(IDataView curves, IReadOnlyList<string> names)
    {
        DataViewSchema schema = curves.Schema;
        DataViewSchema.Column[] columns =
        [
            .. (
                names.Count > 0
                    ? names.Distinct()
                    : UsualColumns.Where(name => schema.GetColumnOrNull(name) is not null)
            ).Select(name =>
                schema.GetColumnOrNull(name)
                ?? throw new UncleValException($"The light curves have no column '{name}'. Check its spelling.")
            ),
        ];

        // The flux tells how many measurements a row has, even when no other vector is asked for.
        DataViewSchema.Column[] read = schema.GetColumnOrNull(Flux) is { } flux ? [.. columns, flux] : columns;
        using DataViewRowCursor cursor = curves.GetRowCursor(read.DistinctBy(column => column.Index));
        Unroller[] unrollers = [.. read.Select(column => UnrollerOf(cursor, column))];
        while (cursor.MoveNext())
        {
            int length = -1;
            foreach (Unroller unroller in unrollers)
                length = Math.Max(length, unroller.Load());
            for (int i = 0; i < columns.Length; i++)
                unrollers[i].Append(length < 0 ? 1 : length);
        }
        return new DataFrame(unrollers.Take(columns.Length).Select(unroller => unroller.Column));
    }

    private static Unroller UnrollerOf(DataViewRow row, DataViewSchema.Column column)
    {
        Unroller Numbers<T>(PrimitiveDataFrameColumn<T> values)
            where T : unmanaged =>
            new Unroller<T>(row, column, values, value => values.Append(value), () => values.Append(null));

        DataViewType type = (column.Type as VectorDataViewType)?.ItemType ?? column.Type;
        if (type is TextDataViewType)
        {
            var texts = new StringDataFrameColumn(column.Name);
            return new Unroller<ReadOnlyMemory<char>>(
                row,
                column,
                texts,
                text => texts.Append(text.ToString()),
                () => texts.Append(null)
            );
        }
        return Type.GetTypeCode(type.RawType) switch
        {
            TypeCode.Boolean => Numbers(new BooleanDataFrameColumn(column.Name)),
            TypeCode.Single => Numbers(new SingleDataFrameColumn(column.Name)),
            TypeCode.Double => Numbers(new DoubleDataFrameColumn(column.Name)),
            TypeCode.Int32 => Numbers(new Int32DataFrameColumn(column.Name)),
            TypeCode.Int64 => Numbers(new Int64DataFrameColumn(column.Name)),
            _ => throw new UncleValException(
                $"Column '{column.Name}' holds {column.Type}. "
                    + "Convert it to text, bool, int, long, float or double, or leave it out."
            ),
        };
    }

    private abstract class Unroller(DataFrameColumn column)
    {
        public DataFrameColumn Column => column;

        /// <summary>Reads the cursor's row, and returns its number of values, or −1 for a scalar.</summary>
        public abstract int Load();

        public abstract void Append(int measurements);
    }

    private sealed class Unroller<T>(
        DataViewRow row,
        DataViewSchema.Column source,
        DataFrameColumn column,
        Action<T> append,
        Action appendNull
    ) : Unroller(column)
    {
        private readonly ValueGetter<T>? scalar = source.Type is VectorDataViewType ? null : row.GetGetter<T>(source);
        private readonly ValueGetter<VBuffer<T>>? vector =
            source.Type is VectorDataViewType ? row.GetGetter<VBuffer<T>>(source) : null;
        private VBuffer<T> values;
        private T value = default!;

        public override int Load()
        {
            scalar?.Invoke(ref value);
            vector?.Invoke(ref values);
            return vector is null ? -1 : values.Length;
        }

        public override void Append(int measurements)
        {
            if (vector is not null && measurements - values.Length is not (0 or 1))
            {
                throw new UncleValException(
                    $"A row has {values.Length} values of '{source.Name}' and {measurements} of another column. "
                        + "Leave the odd one out."
                );
            }

            // Whitening spends the first measurement on the mean, so its residuals belong to the others.
            if (vector is not null && values.Length < measurements)
                appendNull();
            foreach (T item in vector is null ? Enumerable.Repeat(value, measurements) : values.DenseValues())
                append(item);
        }
    }
}
