using System.Buffers;
using System.Collections.Concurrent;
using ParquetSharp;

namespace UncleVal.Benchmarks.Speed;

/// <summary>ParquetSharp at its quickest: raw column reads into reused buffers, on all cores.</summary>
internal static class ParquetPeer
{
    private const int Piece = 4096;
    private static readonly ParallelOptions AllCores = new() { MaxDegreeOfParallelism = Environment.ProcessorCount };

    /// <summary>Decodes the leaves that have these field names, and returns the number of their values.</summary>
    public static long Decode(string[] files, string[] fields)
    {
        long total = 0;

        // Handing the files out one at a time keeps every core busy to the end.
        Parallel.ForEach(Partitioner.Create(files, EnumerablePartitionerOptions.NoBuffering), AllCores, path =>
        {
            using var file = new ParquetFileReader(path);
            SchemaDescriptor schema = file.FileMetaData.Schema;
            int[] leaves =
            [
                .. Enumerable
                    .Range(0, schema.NumColumns)
                    .Where(i => schema.Column(i).Path.ToDotVector().Intersect(fields).Any()),
            ];
            if (leaves.Length != fields.Length)
                throw new InvalidOperationException($"'{path}' has {leaves.Length} leaves for {fields.Length} fields.");
            for (int index = 0; index < file.FileMetaData.NumRowGroups; index++)
            {
                using RowGroupReader group = file.RowGroup(index);
                Interlocked.Add(ref total, leaves.Sum(leaf => Transfer(group, leaf, null)));
            }
        });
        return total;
    }

    /// <summary>
    /// Decodes and encodes every column of files with one schema, into one file with the first's encodings and codecs.
    /// </summary>
    public static void Rewrite(string[] files, string output)
    {
        using var first = new ParquetFileReader(files[0]);
        SchemaDescriptor schema = first.FileMetaData.Schema;
        using WriterProperties properties = PropertiesOf(first);
        using var writer = new ParquetFileWriter(output, schema.GroupNode, properties);
        foreach (string path in files)
        {
            using var file = new ParquetFileReader(path);
            for (int index = 0; index < file.FileMetaData.NumRowGroups; index++)
            {
                using RowGroupReader source = file.RowGroup(index);
                using RowGroupWriter target = writer.AppendBufferedRowGroup();

                // The light curves are the last columns and much the longest, so they are begun first.
                int next = schema.NumColumns;
                Parallel.For(0, AllCores.MaxDegreeOfParallelism, _ =>
                {
                    for (int leaf; (leaf = Interlocked.Decrement(ref next)) >= 0; )
                        Transfer(source, leaf, target);
                });
            }
        }
        writer.Close();
    }

    private static WriterProperties PropertiesOf(ParquetFileReader file)
    {
        using var builder = new WriterPropertiesBuilder();
        using RowGroupReader group = file.RowGroup(0);
        for (int leaf = 0; leaf < file.FileMetaData.NumColumns; leaf++)
        {
            using ColumnChunkMetaData chunk = group.MetaData.GetColumnChunkMetaData(leaf);
            string path = file.FileMetaData.Schema.Column(leaf).Path.ToDotString();
            builder.Compression(path, chunk.Compression);
            if (!chunk.Encodings.Contains(Encoding.RleDictionary))
                builder.DisableDictionary(path);
        }
        return builder.Build();
    }

    private static long Transfer(RowGroupReader source, int leaf, RowGroupWriter? target)
    {
        using ColumnReader reader = source.Column(leaf);
        using ColumnWriter? writer = target?.Column(leaf);
        return reader.Apply(new Pieces(writer));
    }

    private sealed class Pieces(ColumnWriter? writer) : IColumnReaderVisitor<long>
    {
        public long OnColumnReader<TValue>(ColumnReader<TValue> reader)
            where TValue : unmanaged
        {
            TValue[] values = ArrayPool<TValue>.Shared.Rent(Piece);
            Span<short> definitions = stackalloc short[Piece];
            Span<short> repetitions = stackalloc short[Piece];
            long total = 0;
            while (reader.HasNext)
            {
                int levels = (int)reader.ReadBatch(Piece, definitions, repetitions, values, out long present);
                ((ColumnWriter<TValue>?)writer)?.WriteBatch(levels, definitions, repetitions, values);
                total += present;
            }
            ArrayPool<TValue>.Shared.Return(values);
            return total;
        }
    }
}
