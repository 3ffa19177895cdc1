using UncleVal.Statistics;

namespace UncleVal.Diagnostics;

/// <summary>The items with the lowest hashes: a fair sample that does not depend on the order of arrival.</summary>
internal abstract class HashSample<T>(int capacity) : IMergeable<HashSample<T>>
    where T : class
{
    private readonly SortedList<uint, T> kept = [];

    public IList<T> Items => kept.Values;

    public void Merge(HashSample<T> other)
    {
        foreach ((uint hash, T item) in other.kept)
            Keep(hash, item);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(kept.Count);
        foreach ((uint hash, T item) in kept)
        {
            writer.Write(hash);
            WriteItem(item, writer);
        }
    }

    public void Merge(BinaryReader reader)
    {
        for (int remaining = reader.ReadInt32(); remaining > 0; remaining--)
            Keep(reader.ReadUInt32(), ReadItem(reader));
    }

    /// <summary>Whether an item with this hash could be kept, and so is worth making.</summary>
    protected bool Wants(uint hash) => kept.Count < capacity || hash <= kept.GetKeyAtIndex(capacity - 1);

    protected void Keep(uint hash, T item)
    {
        if (!kept.TryGetValue(hash, out T? earlier) || Replaces(item, earlier))
            kept[hash] = item;
        if (kept.Count > capacity)
            kept.RemoveAt(capacity);
    }

    /// <summary>Chooses between two items of the same hash.</summary>
    protected abstract bool Replaces(T item, T earlier);

    protected abstract void WriteItem(T item, BinaryWriter writer);

    protected abstract T ReadItem(BinaryReader reader);
}
