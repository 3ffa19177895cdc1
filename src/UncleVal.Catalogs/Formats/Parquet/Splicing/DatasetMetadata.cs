using UncleVal.Storage;
using static UncleVal.Formats.Parquet.Splicing.ParquetFormat;

namespace UncleVal.Formats.Parquet.Splicing;

/// <summary>
/// A dataset's <c>_metadata</c>: a Parquet file without data whose footer lists the row groups of all the files, each
/// chunk with the path of its own. It may be large, so only one file's footer is in memory at a time.
/// </summary>
internal static class DatasetMetadata
{
    public const string FileName = "_metadata";

    /// <summary>A footer's length is a 32-bit number. This leaves room for the schema.</summary>
    private const long MaxRowGroupBytes = int.MaxValue - (64 << 20);

    /// <summary>The paths, relative to its folder, of the files that a <c>_metadata</c> lists.</summary>
    public static IEnumerable<string> FilesListedIn(Stream metadata) =>
        ParquetFooter
            .Read(metadata, out _)
            .List(FileMetaData.RowGroups)
            .SelectMany(group => ThriftStruct.Parse(group).List(RowGroup.Columns).Take(1))
            .Select(chunk => ThriftStruct.Parse(chunk).Text(ColumnChunk.FilePath))
            .OfType<string>()
            .Distinct();

    /// <summary>Whether two footers have the same columns. The name of the root does not matter.</summary>
    public static bool HaveSameColumns(ThriftStruct first, ThriftStruct second)
    {
        List<ReadOnlyMemory<byte>> own = first.List(FileMetaData.Schema);
        List<ReadOnlyMemory<byte>> other = second.List(FileMetaData.Schema);
        return own.Count == other.Count
            && own.Zip(other).Skip(1).All(pair => pair.First.Span.SequenceEqual(pair.Second.Span));
    }

    /// <summary>Writes the file, unless it would be too large for the format.</summary>
    /// <param name="folder">The dataset's folder.</param>
    /// <param name="files">Files with the same columns, by their paths in the folder.</param>
    /// <param name="template">The footer that gives the schema and the key-value metadata.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <returns>Whether it was written.</returns>
    public static bool TryWrite(
        string folder,
        IEnumerable<string> files,
        ThriftStruct template,
        CancellationToken cancellation
    )
    {
        string path = Path.Join(folder, FileName);
        using var rowGroups = new SpillStore();
        int groupCount = 0;
        long rowCount = 0;
        foreach (string file in files)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (ThriftStruct group in ParquetFooter.RowGroupsOf(Path.Join(folder, file)))
            {
                rowGroups.Add(InFile(group, file).Span);
                groupCount++;
                rowCount += group.Integer(RowGroup.RowCount) ?? 0;
            }
            if (rowGroups.Length > MaxRowGroupBytes)
                return false;
        }

        ReadOnlyMemory<byte> around = template
            .WithInt64(FileMetaData.RowCount, rowCount)
            .EncodeWithoutItems(FileMetaData.RowGroups, groupCount, out int gap);
        using AtomicFile output = AtomicFile.Create(path, overwrite: true);
        long start = Magic.Length;
        output.WriteAt(0, Magic);
        output.WriteAt(start, around.Span[..gap]);
        rowGroups.CopyTo(output, start + gap);
        output.WriteAt(start + gap + rowGroups.Length, around.Span[gap..]);
        ParquetFooter.WriteTrailer(output, start, (int)(around.Length + rowGroups.Length));
        output.Commit();
        return true;
    }

    private static ReadOnlyMemory<byte> InFile(ThriftStruct group, string file)
    {
        List<ReadOnlyMemory<byte>> chunks = group
            .List(RowGroup.Columns)
            .ConvertAll(chunk => ThriftStruct.Parse(chunk).WithText(ColumnChunk.FilePath, file).Encode());
        return group.WithList(RowGroup.Columns, chunks).Encode();
    }
}
