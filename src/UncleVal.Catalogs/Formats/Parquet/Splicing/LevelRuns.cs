using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace UncleVal.Formats.Parquet.Splicing;

/// <summary>
/// One page's definition or repetition levels in Parquet's run-length encoding. Levels are added by the run, so a light
/// curve costs the same however long it is. Every level is below 256 and so takes one byte.
/// </summary>
internal sealed class LevelRuns
{
    private readonly ArrayBufferWriter<byte> bytes = new();
    private int level;
    private int length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int level, int count)
    {
        if (count == 0)
            return;
        if (level != this.level)
            EndRun();
        this.level = level;
        length += count;
    }

    /// <summary>Appends the levels with their length in front, and starts afresh.</summary>
    public void MoveTo(ArrayBufferWriter<byte> page)
    {
        EndRun();
        BinaryPrimitives.WriteInt32LittleEndian(page.GetSpan(sizeof(int)), bytes.WrittenCount);
        page.Advance(sizeof(int));
        page.Write(bytes.WrittenSpan);
        bytes.ResetWrittenCount();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EndRun()
    {
        if (length == 0)
            return;
        ThriftStruct.WriteVarint(bytes, (ulong)length << 1);
        bytes.GetSpan(1)[0] = (byte)level;
        bytes.Advance(1);
        length = 0;
    }
}
