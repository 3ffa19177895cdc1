using System.Runtime.InteropServices;
using UncleVal.LightCurves.Measurements;
using UncleVal.Tables;
using static UncleVal.LightCurveColumns;

namespace UncleVal.LightCurves.Grouping;

/// <summary>
/// Usable measurements of a grouped table, already converted and joined, as they are read back from the spill.
/// </summary>
internal sealed class SpilledBatch(IReadOnlyDictionary<long, string> textIds) : MeasurementBatch
{
    /// <summary>A column of 64-bit integers that is the caller's to fill.</summary>
    public const string Tag = "\0tag";

    /// <summary>A buffer for the records from which the batch is loaded.</summary>
    public byte[] Records = [];

    private readonly Dictionary<string, byte[]> columns = new(StringComparer.Ordinal);

    public override ReadOnlySpan<int> Bands => Column<int>(Band);

    public override ReadOnlySpan<bool> Usable => [];

    public override ReadOnlySpan<long> Keys => Column<long>(ObjectId);

    public override ReadOnlySpan<double> Ra => Column<double>(LightCurveColumns.Ra);

    public override ReadOnlySpan<double> Dec => Column<double>(LightCurveColumns.Dec);

    public override ReadOnlySpan<double> Mjd => Column<double>(LightCurveColumns.Mjd);

    public override ReadOnlySpan<long> Visits => Column<long>(Visit);

    public override ReadOnlySpan<long> Detectors => Column<long>(Detector);

    /// <summary>The bytes in each value of a column as it is spilled.</summary>
    public static int WidthOf(string column) =>
        column
            is Tag
                or ObjectId
                or LightCurveColumns.Ra
                or LightCurveColumns.Dec
                or LightCurveColumns.Mjd
                or Visit
                or Detector
            ? 8
            : 4;

    /// <summary>
    /// A column as it is spilled, with a value for each measurement. One that the batch's channel lacks is missing.
    /// </summary>
    public static ReadOnlySpan<byte> BytesOf(BoundBatch batch, string column) =>
        column switch
        {
            ObjectId => OfRows(batch, column, batch.Keys),
            Band => MemoryMarshal.AsBytes(batch.Bands),
            _ when !batch.Binding.Catalog.Fields.Has(column) => Missing(batch.Count, column),
            LightCurveColumns.Ra => OfRows(batch, column, batch.Ra),
            LightCurveColumns.Dec => OfRows(batch, column, batch.Dec),
            LightCurveColumns.Mjd => MemoryMarshal.AsBytes(batch.Mjd),
            Visit => MemoryMarshal.AsBytes(batch.Visits),
            Detector => MemoryMarshal.AsBytes(batch.Detectors),
            _ => MemoryMarshal.AsBytes(batch.Values(column)),
        };

    public void Reset(int count, IReadOnlyList<string> bandNames)
    {
        Count = count;
        RowCount = count;
        BandNames = bandNames;
    }

    /// <summary>Where a column's bytes are to be put.</summary>
    public Span<byte> RoomFor(string column)
    {
        byte[] bytes = columns.GetValueOrDefault(column, []);
        return columns[column] = Buffers.Reserve(ref bytes, Count * WidthOf(column));
    }

    public override string IdText(int row) =>
        textIds.TryGetValue(Keys[row], out string? text) ? text : $"{Keys[row]:D}";

    public override ReadOnlySpan<float> Values(string column) => Column<float>(column);

    public override void ObjectValues(
        string column,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<int> bands,
        Span<float> values
    ) => Gather.Into(Values(column), rows, values);

    private static ReadOnlySpan<byte> OfRows<T>(BoundBatch batch, string column, ReadOnlySpan<T> byRow)
        where T : struct
    {
        if (batch.Offsets is null)
            return MemoryMarshal.AsBytes(byRow);
        if (!batch.IsCached((nameof(OfRows), column), batch.Count, out T[] repeated))
            Gather.Into(byRow, batch.Rows, repeated);
        return MemoryMarshal.AsBytes(repeated.AsSpan());
    }

    /// <summary>With all bits set, an integer is −1 and a real number is NaN.</summary>
    private static byte[] Missing(int count, string column)
    {
        byte[] bytes = new byte[count * WidthOf(column)];
        Array.Fill(bytes, byte.MaxValue);
        return bytes;
    }

    /// <summary>A column to read or to change. It is empty if it was not loaded.</summary>
    public Span<T> Column<T>(string name)
        where T : struct =>
        columns.TryGetValue(name, out byte[]? bytes) ? MemoryMarshal.Cast<byte, T>(bytes.AsSpan())[..Count] : [];
}
