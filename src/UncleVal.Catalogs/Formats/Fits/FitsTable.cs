using System.Buffers.Binary;
using UncleVal.Formats.Rows;
using UncleVal.Storage;

namespace UncleVal.Formats.Fits;

/// <summary>The first binary table of a FITS file.</summary>
internal sealed class FitsTable : RowTable
{
    private const string Format = "FITS";
    private const int SegmentRows = 1 << 20;
    private const int MaxColumns = 999;

    private readonly FitsColumn[] fitsColumns;
    private readonly long dataStart;
    private readonly long dataEnd;
    private readonly long heapStart;
    private readonly long rowCount;
    private readonly int rowSize;

    private FitsTable(TableSource source, FitsHeader header, FitsColumn[] columns, long dataStart, FitsHeader primary)
        : base(source, Format, columns.Select(column => column.Column), key => header.Text(key) ?? primary.Text(key))
    {
        fitsColumns = columns;
        this.dataStart = dataStart;
        dataEnd = dataStart + header.DataSize;
        rowSize = TableLimits.Check(header.Count("NAXIS1"), TableLimits.FieldSize, "the size of a row");
        rowCount = header.Count("NAXIS2");
        if (rowSize == 0 || columns.Sum(column => (long)column.Width) != rowSize)
        {
            throw new InvalidDataException(
                "the widths of its columns (TFORM) do not add up to that of a row (NAXIS1). Get the file again."
            );
        }

        if (rowCount > header.DataSize / rowSize)
            throw FitsHeader.Damaged("the size of the data");
        heapStart = dataStart + Math.Min(header.Count("THEAP", rowSize * rowCount), header.DataSize);
        SettleUnsigned(i => columns[i].Field.IsUnsigned64);
    }

    public override int SegmentCount =>
        Source.IsCompressed ? 1 : (int)Math.Max(1, (rowCount + SegmentRows - 1) / SegmentRows);

    public static FitsTable Open(TableSource source) => ParseErrors.Guard(source.Name, Format, () =>
        {
            using Stream stream = source.Open();
            long position = 0;
            bool hasAsciiTable = false;
            FitsHeader? primary = null;
            while (FitsHeader.Read(stream) is { } header)
            {
                primary ??= header;
                position += header.Size;
                if (stream.CanSeek && position + header.DataSize > stream.Length)
                    throw new EndOfStreamException();

                // A tile-compressed image is stored as a binary table.
                if (header.Text("XTENSION") is "BINTABLE" or "A3DTABLE" && header.Text("ZIMAGE") != "T")
                {
                    if (header.Text("ZTABLE") == "T")
                        throw new InvalidDataException("its table is tile-compressed. Unpack it with funpack.");
                    int count = TableLimits.Check(header.Count("TFIELDS"), MaxColumns, "TFIELDS");
                    FitsColumn[] columns =
                    [
                        .. Enumerable.Range(1, count).Select(number => FitsColumn.Read(header, number)),
                    ];
                    return new FitsTable(source, header, columns, position, primary);
                }
                hasAsciiTable |= header.Text("XTENSION") == "TABLE";
                long padded =
                    (header.DataSize + FitsHeader.BlockSize - 1) / FitsHeader.BlockSize * FitsHeader.BlockSize;
                Skip(stream, padded);
                position += padded;
            }
            throw new InvalidDataException(
                hasAsciiTable
                    ? "it has an ASCII table and no binary table. Write it again as a binary table, or as CSV."
                    : "it has no binary table; it may be an image. Give a file with a BINTABLE extension."
            );
        });

    protected override IRowReader OpenRows(int segment) => new RowReader(this, segment);

    private static void Skip(Stream stream, long count)
    {
        if (stream.CanSeek)
        {
            stream.Position += count;
            return;
        }
        byte[] scratch = new byte[1 << 16];
        while (count > 0 && stream.Read(scratch, 0, (int)Math.Min(count, scratch.Length)) is > 0 and int read)
            count -= read;
    }

    private sealed class RowReader(FitsTable table, int segment) : IRowReader
    {
        private readonly byte[] row = new byte[table.rowSize];
        private readonly BufferedStream stream = new(table.Source.Open(), 1 << 16);
        private readonly long first = (long)segment * SegmentRows;
        private long done;
        private Stream? heap;
        private byte[] array = [];

        public bool ReadRow(ColumnBuilder?[] builders)
        {
            if (first + done == table.rowCount || (done == SegmentRows && !table.Source.IsCompressed))
            {
                // Reading to the end has gzip verify its checksum.
                if (table.Source.IsCompressed)
                    stream.CopyTo(Stream.Null);
                return false;
            }
            if (done++ == 0)
                Skip(stream, table.dataStart + first * table.rowSize);
            stream.ReadExactly(row);
            for (int i = 0, offset = 0; i < table.fitsColumns.Length; offset += table.fitsColumns[i++].Width)
            {
                if (builders[i] is not { } builder)
                    continue;
                FitsColumn column = table.fitsColumns[i];
                if (column.InHeap)
                    AddArray(column, row.AsSpan(offset, column.Width), builder);
                else
                    column.Field.AddCell(row.AsSpan(offset, column.Width), column.Elements, builder);
            }
            return true;
        }

        public void Dispose()
        {
            stream.Dispose();
            heap?.Dispose();
        }

        private void AddArray(FitsColumn column, ReadOnlySpan<byte> descriptor, ColumnBuilder builder)
        {
            (long count, long offset) =
                descriptor.Length == 8
                    ? (
                        BinaryPrimitives.ReadUInt32BigEndian(descriptor),
                        BinaryPrimitives.ReadUInt32BigEndian(descriptor[4..])
                    )
                    : (
                        BinaryPrimitives.ReadInt64BigEndian(descriptor),
                        BinaryPrimitives.ReadInt64BigEndian(descriptor[8..])
                    );
            int elements = TableLimits.Check(count, TableLimits.FieldSize, "the length of an array") * column.Elements;
            int size = column.Field.ByteCount(elements);
            if (size > 0)
            {
                if (offset < 0 || offset > table.dataEnd - table.heapStart - size)
                {
                    throw new InvalidDataException(
                        $"an array of column '{column.Column.Name}' lies outside the heap. Get the file again."
                    );
                }

                heap ??= table.Source.OpenSeekable();
                if (table.dataEnd > heap.Length)
                    throw new EndOfStreamException();
                heap.Position = table.heapStart + offset;
                array = array.Length < size ? new byte[size] : array;
                heap.ReadExactly(array, 0, size);
            }
            column.Field.AddCell(array.AsSpan(0, size), elements, builder);
        }
    }
}
