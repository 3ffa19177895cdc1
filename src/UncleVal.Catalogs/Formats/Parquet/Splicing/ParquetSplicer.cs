using UncleVal.Formats.Parquet.Reading;
using UncleVal.Storage;
using UncleVal.Tables;
using static UncleVal.Formats.Parquet.Splicing.ParquetFormat;

namespace UncleVal.Formats.Parquet.Splicing;

/// <summary>
/// Copies a Parquet file with columns added. Everything before the footer is copied byte for byte and to the same
/// place, so no column is decoded, and every offset in a page index or Bloom filter stays true. The new chunks and a
/// new footer follow.
/// </summary>
internal sealed class ParquetSplicer
{
    private readonly IStorage storage;
    private readonly string path;
    private readonly ThriftStruct footer;
    private readonly List<Step> steps = [];
    private readonly List<ReadOnlyMemory<byte>> rowGroups;
    private readonly long bodyLength;

    // Row groups are encoded side by side but appended in order, so that the bytes do not depend on timing.
    private readonly object turn = new();
    private int appended;
    private long end;

    private ParquetSplicer(IStorage storage, string path, Stream input, IReadOnlyList<ColumnAddition> additions)
    {
        this.storage = storage;
        this.path = path;
        footer = ParquetFooter.Read(input, out bodyLength);
        end = bodyLength;
        if (footer.Has(FileMetaData.EncryptionAlgorithm))
            throw new InvalidDataException("it has encrypted columns");
        rowGroups = footer.List(FileMetaData.RowGroups);

        List<ReadOnlyMemory<byte>> elements = footer.List(FileMetaData.Schema);
        foreach ((int index, ColumnAddition addition) in ColumnAddition.InSequence(additions).Index())
        {
            var schema = new SplicedSchema(elements, addition);
            steps.Add(new Step(addition, schema, additions[index].Shape));
            elements = schema.Elements;
        }
    }

    /// <summary>Writes the copy. The caller commits it.</summary>
    /// <param name="storage">Where the input is.</param>
    /// <param name="path">A file that <see cref="ParquetTable"/> has opened, and so checked.</param>
    /// <param name="output">The copy.</param>
    /// <param name="additions">The changes, in terms of that table's columns.</param>
    /// <param name="compute">
    /// Gives a row group's new values, for each batch those of every addition. It is called on several threads.
    /// </param>
    /// <param name="threads">How many threads to use.</param>
    /// <param name="cancellation">Stops the copying.</param>
    public static void Write(
        IStorage storage,
        string path,
        AtomicFile output,
        IReadOnlyList<ColumnAddition> additions,
        Func<int, IEnumerable<AddedBatch[]>> compute,
        int threads,
        CancellationToken cancellation
    )
    {
        try
        {
            using Stream input = storage.OpenRead(path);
            var splicer = new ParquetSplicer(storage, path, input, additions);
            Workers.For(1 + splicer.rowGroups.Count, threads, job =>
            {
                if (job > 0)
                {
                    splicer.AddToRowGroup(job - 1, compute, output);
                    return;
                }
                FileCopy.Copy(input, splicer.bodyLength, output, 0, cancellation);
                splicer.steps.ForEach(step => splicer.UpdateSchemas(step.Addition, step.Schema));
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

    private NewChunks BeginChunks(int rowGroup, Step step) =>
        new(
            new TemplateLevels(storage, path, rowGroup, step.StoredShape, step.Schema),
            [.. step.Addition.Added.Select(column => new ChunkEncoder(step.Schema, column))]
        );

    private void AddToRowGroup(int index, Func<int, IEnumerable<AddedBatch[]>> compute, AtomicFile output)
    {
        NewChunks[] chunks = [.. steps.Select(step => BeginChunks(index, step))];
        try
        {
            foreach (AddedBatch[] batches in compute(index))
            {
                for (int step = 0; step < steps.Count; step++)
                    chunks[step].Add(batches[step]);
            }
            AwaitTurn(index);
            var group = ThriftStruct.Parse(rowGroups[index]);
            for (int step = 0; step < steps.Count; step++)
                Append(group, steps[step], chunks[step].Encoders, output);
            rowGroups[index] = group.Encode();
        }
        finally
        {
            Array.ForEach(chunks, chunk => chunk.Dispose());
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

    private void Append(ThriftStruct group, Step step, ChunkEncoder[] encoders, AtomicFile output)
    {
        ColumnAddition addition = step.Addition;
        List<ReadOnlyMemory<byte>> chunks = group.List(RowGroup.Columns);
        bool indexed = ThriftStruct.Parse(chunks[addition.Template]).Has(ColumnChunk.OffsetIndexOffset);
        group.WithList(
            RowGroup.Columns,
            addition.Apply(chunks, Array.ConvertAll(encoders, encoder => encoder.WriteTo(output, ref end, indexed)))
        );

        Resize(RowGroup.TotalByteSize, ColumnMetaData.UncompressedSize);
        Resize(RowGroup.TotalCompressedSize, ColumnMetaData.CompressedSize);
        if (group.Has(RowGroup.SortingColumns))
            group.WithList(RowGroup.SortingColumns, Renumbered(group.List(RowGroup.SortingColumns), step));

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
    private static List<ReadOnlyMemory<byte>> Renumbered(List<ReadOnlyMemory<byte>> keys, Step step)
    {
        List<long?> origins = step.Addition.Apply<long?>(
            [.. Enumerable.Range(0, step.Schema.LeafCount)],
            new long?[step.Addition.Added.Count]
        );
        return
        [
            .. keys.Select(ThriftStruct.Parse)
                .Select(key => (Key: key, Index: origins.IndexOf(key.Integer(SortingColumn.ColumnIndex))))
                .TakeWhile(moved => moved.Index >= 0)
                .Select(moved => moved.Key.WithInt32(SortingColumn.ColumnIndex, moved.Index).Encode()),
        ];
    }

    private void UpdateSchemas(ColumnAddition addition, SplicedSchema schema)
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

    /// <param name="Addition">In terms of the columns that the earlier steps leave.</param>
    /// <param name="Schema">The schema after it.</param>
    /// <param name="StoredShape">The index in the input of its <see cref="ColumnAddition.Shape"/>.</param>
    private sealed record Step(ColumnAddition Addition, SplicedSchema Schema, int StoredShape);

    /// <summary>One step's new columns in one row group.</summary>
    private sealed record NewChunks(TemplateLevels Levels, ChunkEncoder[] Encoders) : IDisposable
    {
        public void Add(AddedBatch batch)
        {
            int count = TemplateLevels.CountOf(batch);
            short[]? stored = Levels.Next(batch.Shape, count);
            for (int i = 0; i < Encoders.Length; i++)
                Encoders[i].Add(batch, batch.Added[i], count, stored);
        }

        public void Dispose()
        {
            Levels.Dispose();
            Array.ForEach(Encoders, encoder => encoder.Dispose());
        }
    }
}
