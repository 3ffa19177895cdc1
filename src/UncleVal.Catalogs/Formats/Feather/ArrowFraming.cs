using System.Buffers.Binary;
using UncleVal.Formats.Rows;

namespace UncleVal.Formats.Feather;

/// <summary>
/// Checks the sizes and the nesting that an Arrow file declares. Apache.Arrow allocates and recurses as they say, so a
/// damaged file could exhaust the memory or the stack. Slot numbers are those of Arrow's File, Message and Schema.fbs.
/// </summary>
internal static class ArrowFraming
{
    private const int FooterSchema = 1;
    private const int FooterDictionaries = 2;
    private const int FooterBatches = 3;
    private const int BlockSize = 24;
    private const int TrailerSize = 10;
    private const int MessageKind = 1;
    private const int MessageHeader = 2;
    private const int MessageBodyLength = 3;
    private const int SchemaKind = 1;
    private const int DictionaryKind = 2;
    private const int BatchKind = 3;
    private const int DictionaryData = 1;
    private const int BatchNodes = 1;
    private const int NodeSize = 16;
    private const int SchemaFields = 1;
    private const int SchemaMetadata = 2;
    private const int FieldChildren = 5;
    private const int FieldMetadata = 6;

    public static void CheckFile(Stream file)
    {
        byte[] trailer = Read(file, file.Length - TrailerSize, TrailerSize);
        int size = trailer.AsSpan().EndsWith("ARROW1"u8) ? Int(trailer, 0) : throw new EndOfStreamException();
        byte[] footer = Read(file, file.Length - TrailerSize - size, size);
        int root = Follow(footer, 0);
        CheckSchema(footer, Follow(footer, Slot(footer, root, FooterSchema)));
        foreach ((int slot, int kind) in new[] { (FooterDictionaries, DictionaryKind), (FooterBatches, BatchKind) })
        {
            foreach (int block in Vector(footer, root, slot, BlockSize))
            {
                if (CheckMessage(file, BinaryPrimitives.ReadInt64LittleEndian(footer.AsSpan(block))).Kind != kind)
                    throw Damaged();
            }
        }
    }

    public static void CheckStream(Stream file)
    {
        long position = 0;
        while (position != file.Length && CheckMessage(file, position) is (> 0 and int kind, long end))
        {
            // The schema is the first message, and comes only once.
            bool isSchema = kind == SchemaKind;
            if (isSchema != (position == 0))
                throw Damaged();
            position = end;
        }
    }

    /// <summary>
    /// A message's metadata follows its length, which since Arrow 0.15 follows a −1. Kind 0 ends a stream.
    /// </summary>
    private static (int Kind, long End) CheckMessage(Stream file, long position)
    {
        int size = Int(Read(file, position, 4), 0);
        size = size == -1 ? Int(Read(file, position + 4, 4), 0) : size;
        if (size == 0)
            return (0, file.Position);

        byte[] message = Read(file, file.Position, size);
        int root = Follow(message, 0);
        int kind = message[Slot(message, root, MessageKind)];
        int header = Follow(message, Slot(message, root, MessageHeader));
        if (kind == SchemaKind)
        {
            CheckSchema(message, header);
            return (kind, file.Position);
        }
        if (kind is not (DictionaryKind or BatchKind))
            throw Damaged();
        Vector(
            message,
            kind == BatchKind ? header : Follow(message, Slot(message, header, DictionaryData)),
            BatchNodes,
            NodeSize
        );
        long body = Slot(message, root, MessageBodyLength) is > 0 and int at
            ? BinaryPrimitives.ReadInt64LittleEndian(message.AsSpan(at))
            : 0;
        return body >= 0 && body <= file.Length - file.Position
            ? (kind, file.Position + body)
            : throw new EndOfStreamException();
    }

    private static InvalidDataException Damaged() => new("its metadata is damaged. Get it again.");

    private static void CheckSchema(byte[] buffer, int schema)
    {
        int fields = 0;
        Check(schema, SchemaFields, SchemaMetadata, 0);

        void Check(int table, int children, int metadata, int depth)
        {
            TableLimits.Check(depth, TableLimits.Nesting, "the nesting of types");
            TableLimits.Check(fields++, 4 * TableLimits.Columns, "the number of fields");
            Vector(buffer, table, metadata, 4);
            foreach (int child in Vector(buffer, table, children, 4))
                Check(Follow(buffer, child), FieldChildren, FieldMetadata, depth + 1);
        }
    }

    private static byte[] Read(Stream file, long position, int size)
    {
        byte[] bytes =
            position >= 0 && size >= 0 && size <= file.Length - position
                ? new byte[size]
                : throw new EndOfStreamException();
        file.Position = position;
        file.ReadExactly(bytes);
        return bytes;
    }

    private static int Int(byte[] buffer, int at) => BinaryPrimitives.ReadInt32LittleEndian(buffer.AsSpan(at));

    private static int Follow(byte[] buffer, int at) => at + Int(buffer, at);

    /// <summary>Where a FlatBuffers table keeps a field, or 0 when it is absent.</summary>
    private static int Slot(byte[] buffer, int table, int slot)
    {
        ReadOnlySpan<byte> index = buffer.AsSpan(table - Int(buffer, table));
        int entry = 4 + 2 * slot;
        return
            entry < BinaryPrimitives.ReadInt16LittleEndian(index)
            && BinaryPrimitives.ReadInt16LittleEndian(index[entry..]) is not 0 and short offset
            ? table + offset
            : 0;
    }

    /// <summary>Where each element of a vector is. They must all lie within the buffer.</summary>
    private static IEnumerable<int> Vector(byte[] buffer, int table, int slot, int elementSize)
    {
        int at = Slot(buffer, table, slot);
        if (at == 0)
            return [];
        int start = Follow(buffer, at) + 4;
        int count = Int(buffer, start - 4);
        return count >= 0 && count <= (buffer.Length - start) / elementSize
            ? Enumerable.Range(0, count).Select(i => start + i * elementSize)
            : throw Damaged();
    }
}
