using System.Buffers;
using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using Apache.Arrow.Memory;
using UncleVal.Formats.Rows;
using UncleVal.Storage;

namespace UncleVal.Formats.Feather;

/// <summary>A Feather (version 2) file, which is Arrow's IPC file format, or an Arrow IPC stream.</summary>
internal sealed class FeatherTable : RowTable
{
    private const string Format = "Feather";

    private readonly ArrowColumn[] leaves;

    private FeatherTable(TableSource source, ArrowColumn[] leaves)
        : base(source, Format, leaves.Select(leaf => leaf.Column))
    {
        this.leaves = leaves;
        SettleUnsigned(i => leaves[i].IsUnsigned64);
    }

    public static bool Marks(ReadOnlySpan<byte> start) =>
        start.StartsWith("ARROW1"u8) || start is [0xFF, 0xFF, 0xFF, 0xFF, ..];

    public static FeatherTable Open(TableSource source)
    {
        FeatherTable Read()
        {
            using (Stream file = source.OpenSeekable())
            {
                if (IsFile(source))
                    ArrowFraming.CheckFile(file);
                else
                    ArrowFraming.CheckStream(file);
            }
            using ArrowStreamReader reader = CreateReader(source);
            return new FeatherTable(source, [.. ArrowColumn.Of(reader.Schema)]);
        }
        return ParseErrors.Guard(source.Name, Format, () => ParseErrors.InLibrary(Read));
    }

    protected override IRowReader OpenRows(int segment) => new RowReader(CreateReader(Source), leaves);

    private static bool IsFile(TableSource source) => source.Start[0] == 'A';

    private static ArrowStreamReader CreateReader(TableSource source)
    {
        Stream file = source.OpenSeekable();
        var allocator = new BoundedAllocator(file.Length);
        return IsFile(source)
            ? new ArrowFileReader(file, allocator, new CompressionCodecFactory(), leaveOpen: false)
            : new ArrowStreamReader(file, allocator, new CompressionCodecFactory(), leaveOpen: false);
    }

    /// <summary>
    /// Refuses a buffer that no file of this size could unpack to. Buffers are managed arrays and batches are not
    /// disposed, because disposing one frees the dictionaries that the next shares.
    /// </summary>
    private sealed class BoundedAllocator(long fileLength) : MemoryAllocator
    {
        private const int MinLimitBytes = 1 << 24;
        private const int MaxLimitBytes = 1 << 30;
        private const int MaxCompressionRatio = 4096;

        protected override IMemoryOwner<byte> AllocateInternal(int length, out int bytesAllocated)
        {
            bytesAllocated = TableLimits.Check(
                length,
                (int)Math.Clamp(fileLength * MaxCompressionRatio, MinLimitBytes, MaxLimitBytes),
                "the size of a record batch"
            );
            return new ArrayOwner(new byte[length]);
        }

        private sealed record ArrayOwner(Memory<byte> Memory) : IMemoryOwner<byte>
        {
            public void Dispose() { }
        }
    }

    private sealed class RowReader(ArrowStreamReader reader, ArrowColumn[] leaves) : IRowReader
    {
        private RecordBatch? batch;
        private int row;

        public bool ReadRow(ColumnBuilder?[] builders) =>
            ParseErrors.InLibrary(() =>
            {
                while (batch is null || row >= batch.Length)
                {
                    batch = reader.ReadNextRecordBatch();
                    row = 0;
                    if (batch is null)
                        return false;
                }
                for (int i = 0; i < builders.Length; i++)
                {
                    if (builders[i] is { } builder)
                        leaves[i].AddCell(batch, row, builder);
                }
                row++;
                return true;
            });

        public void Dispose() => reader.Dispose();
    }
}
