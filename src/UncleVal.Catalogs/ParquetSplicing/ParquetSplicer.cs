using UncleVal.ParquetWriting;
using UncleVal.Storage;
using UncleVal.Tables;
using static UncleVal.ParquetSplicing.ParquetFormat;

namespace UncleVal.ParquetSplicing;

/// <summary>
/// Copies a Parquet file with columns added. Everything before the footer is copied byte for byte and to the same
/// place, so no column is decoded, and every offset in a page index or Bloom filter stays true. The new chunks and a
/// new footer follow.
/// </summary>
internal sealed class ParquetSplicer
{
    private readonly IStorage storage;
    private readonly string path;
    private readonly ColumnAddition addition;
    private readonly ThriftStruct footer;
    private readonly SplicedSchema schema;
    private readonly List<ReadOnlyMemory<byte>> rowGroups;
    private readonly long bodyLength;

    // Row groups are encoded side by side but appended in order, so that the bytes do not depend on timing.
    private readonly object turn = new();
    private int appended;
    private long end;

    private ParquetSplicer(IStorage storage, string path, Stream input, ColumnAddition addition)
    {
        (this.storage, this.path, this.addition) = (storage, path, addition);
        footer = ParquetFooter.Read(input, out bodyLength);
        end = bodyLength;
        if (footer.Has(FileMetaData.EncryptionAlgorithm))
            throw new InvalidDataException("it has encrypted columns");
        schema = new SplicedSchema(footer.List(FileMetaData.Schema), addition);
        rowGroups = footer.List(FileMetaData.RowGroups);
    }

    /// <summary>Writes the copy. The caller commits it.</summary>
    /// <param name="storage">Where the input is.</param>
    /// <param name="path">A file that <see cref="ParquetTable"/> has opened, and so checked.</param>
    /// <param name="output">The copy.</param>
    /// <param name="addition">The change, in terms of that table's columns.</param>
    /// <param name="compute">Gives a row group's new values. It is called on several threads.</param>
    /// <param name="threads">How many threads to use.</param>
    /// <param name="cancellation">Stops the copying.</param>
    public static void Write(
        IStorage storage,
        string path,
        AtomicFile output,
        ColumnAddition addition,
        Func<int, IEnumerable<AddedBatch>> compute,
        int threads,
        CancellationToken cancellation
    )
    {
        try
        {
            using Stream input = storage.OpenRead(path);
            var splicer = new ParquetSplicer(storage, path, input, addition);
            Workers.For(1 + splicer.rowGroups.Count, threads, job =>
            {
                if (job > 0)
                {
                    splicer.AddToRowGroup(job - 1, compute, output);
                    return;
                }
                FileCopy.Copy(input, splicer.bodyLength, output, 0, cancellation);
                splicer.UpdateSchemas();
            });
            ParquetFooter.Write(
                output,
                splicer.end,
                splicer.footer.WithList(FileMetaData.RowGroups, splicer.rowGroups)
            );
        }
        catch (InvalidDataException e)
        {
            throw new UncleValException(
                $"'{path}' cannot be copied: {e.Message}. Rewrite it with another Parquet writer, and try again.",
                e
            );
        }
    }

    private void AddToRowGroup(int index, Func<int, IEnumerable<AddedBatch>> compute, AtomicFile output)
    {
        ChunkEncoder[] encoders =
        [
            .. addition.Added.Select(
                (column, i) => new ChunkEncoder(schema, column, new SpillBuffer($"{output.Path}.{index}.{i}"))
            ),
        ];
        try
        {
            using var levels = new TemplateLevels(storage, path, index, addition.Shape, schema);
            foreach (AddedBatch batch in compute(index))
            {
                int count = TemplateLevels.CountOf(batch);
                short[]? stored = levels.Next(batch.Shape, count);
                for (int i = 0; i < encoders.Length; i++)
                    encoders[i].Add(batch, batch.Added[i], count, stored);
            }
            AwaitTurn(index);
            rowGroups[index] = Append(ThriftStruct.Parse(rowGroups[index]), encoders, output);
        }
        finally
        {
            Array.ForEach(encoders, encoder => encoder.Dispose());
            AwaitTurn(index);
            lock (turn)
            {
                appended++;
                Monitor.PulseAll(turn);
            }
        }
    }

    private void AwaitTurn(int index)
    {
        lock (turn)
        {
            while (appended != index)
                Monitor.Wait(turn);
        }
    }

    private ReadOnlyMemory<byte> Append(ThriftStruct group, ChunkEncoder[] encoders, AtomicFile output)
    {
        List<ReadOnlyMemory<byte>> chunks = group.List(RowGroup.Columns);
        bool indexed = ThriftStruct.Parse(chunks[addition.Template]).Has(ColumnChunk.OffsetIndexOffset);
        group.WithList(
            RowGroup.Columns,
            addition.Apply(chunks, Array.ConvertAll(encoders, encoder => encoder.WriteTo(output, ref end, indexed)))
        );

        Resize(RowGroup.TotalByteSize, ColumnMetaData.UncompressedSize);
        Resize(RowGroup.TotalCompressedSize, ColumnMetaData.CompressedSize);
        if (group.Has(RowGroup.SortingColumns))
            group.WithList(RowGroup.SortingColumns, Renumbered(group.List(RowGroup.SortingColumns)));
        return group.Encode();

        void Resize(int total, int part)
        {
            if (group.Integer(total) is not { } size)
                return;
            foreach (int removed in addition.Removed)
                size -= ThriftStruct.Parse(chunks[removed]).Struct(ColumnChunk.MetaData)?.Integer(part) ?? 0;
            group.WithInt64(total, size + encoders.Sum(encoder => encoder.Length));
        }
    }

    /// <summary>The sort keys under their new numbers. They hold only up to the first that is replaced.</summary>
    private List<ReadOnlyMemory<byte>> Renumbered(List<ReadOnlyMemory<byte>> keys)
    {
        List<long?> origins = addition.Apply<long?>(
            [.. Enumerable.Range(0, schema.LeafCount)],
            new long?[addition.Added.Count]
        );
        return
        [
            .. keys.Select(ThriftStruct.Parse)
                .Select(key => (Key: key, Index: origins.IndexOf(key.Integer(SortingColumn.ColumnIndex))))
                .TakeWhile(moved => moved.Index >= 0)
                .Select(moved => moved.Key.WithInt32(SortingColumn.ColumnIndex, moved.Index).Encode()),
        ];
    }

    private void UpdateSchemas()
    {
        footer.WithList(FileMetaData.Schema, schema.Elements);
        if (footer.List(FileMetaData.ColumnOrders) is { Count: > 0 } orders)
        {
            ReadOnlyMemory<byte>[] natural = new ReadOnlyMemory<byte>[addition.Added.Count];
            for (int i = 0; i < natural.Length; i++)
                natural[i] = new ThriftStruct().WithStruct(NaturalOrder, new ThriftStruct()).Encode();
            footer.WithList(FileMetaData.ColumnOrders, addition.Apply(orders, natural));
        }

        var entries = new List<ReadOnlyMemory<byte>>();
        foreach (ReadOnlyMemory<byte> encoded in footer.List(FileMetaData.KeyValues))
        {
            var entry = ThriftStruct.Parse(encoded);
            string value = entry.Text(KeyValue.Value) ?? "";
            if (EmbeddedSchemas.Update(entry.Text(KeyValue.Key) ?? "", value, schema, addition) is { } updated)
            {
                entries.Add(
                    ReferenceEquals(updated, value) ? encoded : entry.WithText(KeyValue.Value, updated).Encode()
                );
            }
        }
        if (footer.Has(FileMetaData.KeyValues))
            footer.WithList(FileMetaData.KeyValues, entries);
    }
}
