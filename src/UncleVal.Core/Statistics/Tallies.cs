using System.Globalization;
using System.Runtime.InteropServices;

namespace UncleVal.Statistics;

/// <summary>A running summary for each key, made on first use. A key is an int, a long or a string.</summary>
internal sealed class Tallies<TKey, T>(Func<T> create) : IMergeable<Tallies<TKey, T>>
    where TKey : notnull
    where T : class, IMergeable<T>
{
    private readonly Dictionary<TKey, T> items = [];

    public IReadOnlyDictionary<TKey, T> Items => items;

    public T this[TKey key] => CollectionsMarshal.GetValueRefOrAddDefault(items, key, out _) ??= create();

    public void Merge(Tallies<TKey, T> other)
    {
        foreach ((TKey key, T item) in other.items)
            this[key].Merge(item);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(items.Count);
        foreach ((TKey key, T item) in items)
        {
            writer.Write(Convert.ToString(key, CultureInfo.InvariantCulture)!);
            item.Write(writer);
        }
    }

    public void Merge(BinaryReader reader)
    {
        for (int remaining = reader.ReadInt32(); remaining > 0; remaining--)
        {
            this[(TKey)Convert.ChangeType(reader.ReadString(), typeof(TKey), CultureInfo.InvariantCulture)]
                .Merge(reader);
        }
    }
}
