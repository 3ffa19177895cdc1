using System.Buffers.Binary;
using UncleVal.Storage;
using static UncleVal.Formats.Parquet.Splicing.ParquetFormat;

namespace UncleVal.Formats.Parquet.Splicing;

/// <summary>The end of a Parquet file: its metadata, that metadata's length, and the magic number.</summary>
internal static class ParquetFooter
{
    private const int TrailerLength = 8;

    /// <summary>Reads the footer of a file that is known to be Parquet, and says where it starts.</summary>
    public static ThriftStruct Read(Stream file, out long start)
    {
        byte[] trailer = new byte[TrailerLength];
        file.Seek(-TrailerLength, SeekOrigin.End);
        file.ReadExactly(trailer);
        byte[] encoded = new byte[BinaryPrimitives.ReadInt32LittleEndian(trailer)];
        start = file.Seek(-TrailerLength - encoded.Length, SeekOrigin.End);
        file.ReadExactly(encoded);
        return ThriftStruct.Parse(encoded);
    }

    /// <summary>Reads the footer of a local file that is known to be Parquet.</summary>
    public static ThriftStruct Read(string path)
    {
        using FileStream file = File.OpenRead(path);
        return Read(file, out _);
    }

    public static IEnumerable<ThriftStruct> RowGroupsOf(string path) =>
        Read(path).List(FileMetaData.RowGroups).Select(ThriftStruct.Parse);

    public static void Write(AtomicFile file, long start, ThriftStruct footer)
    {
        ReadOnlyMemory<byte> encoded = footer.Encode();
        file.WriteAt(start, encoded.Span);
        WriteTrailer(file, start, encoded.Length);
    }

    /// <summary>Ends a file, after the metadata that lies at the given place.</summary>
    public static void WriteTrailer(AtomicFile file, long start, int length)
    {
        byte[] trailer = new byte[TrailerLength];
        BinaryPrimitives.WriteInt32LittleEndian(trailer, length);
        Magic.CopyTo(trailer.AsSpan(sizeof(int)));
        file.WriteAt(start + length, trailer);
    }

    /// <summary>Writes a file with another's schema and metadata, and no rows.</summary>
    public static void WriteSchemaOf(string source, string target)
    {
        using AtomicFile output = AtomicFile.Create(target, overwrite: true);
        output.WriteAt(0, Magic);
        Write(
            output,
            Magic.Length,
            Read(source).WithInt64(FileMetaData.RowCount, 0).WithList(FileMetaData.RowGroups, [])
        );
        output.Commit();
    }
}
