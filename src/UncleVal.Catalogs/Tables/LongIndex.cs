using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace UncleVal.Tables;

/// <summary>
/// Numbers 64-bit keys 0, 1, 2, ... as they are added, in half the memory of a dictionary and with an inlined look-up.
/// </summary>
internal sealed class LongIndex
{
    /// <summary>The maximum number of keys, which fill three quarters of the largest table.</summary>
    public const int MaxCount = MaxSlots / 4 * 3;

    /// <summary>The largest power of two that an array's length can be.</summary>
    private const int MaxSlots = 1 << 30;

    private const ulong GoldenRatio = 0x9E3779B97F4A7C15;

    private long[] keys = new long[16];
    private int[] numbersPlusOne = new int[256];
    private int shift = 64 - 8;

    public int Count { get; private set; }

    /// <summary>The keys by number.</summary>
    public ReadOnlySpan<long> Keys => keys.AsSpan(0, Count);

    /// <summary>A hash in which every bit depends on every bit of the key, the same in every process.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(long key)
    {
        ulong bits = (ulong)key * GoldenRatio;
        bits = (bits ^ (bits >> 32)) * GoldenRatio;
        bits = (bits ^ (bits >> 29)) * GoldenRatio;
        return bits ^ (bits >> 32);
    }

    /// <summary>The key's number, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NumberOf(long key) => numbersPlusOne[SlotOf(key)] - 1;

    /// <summary>The key's number, which is the old <see cref="Count"/> when the key is new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(long key)
    {
        int slot = SlotOf(key);
        return numbersPlusOne[slot] != 0 ? numbersPlusOne[slot] - 1 : Insert(key, slot);
    }

    /// <summary>Adds the key, and returns false if it was there already.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAdd(long key)
    {
        int countBefore = Count;
        return Add(key) == countBefore;
    }

    public void Clear()
    {
        Array.Clear(numbersPlusOne);
        Count = 0;
    }

    /// <summary>
    /// The number of slots for a table that will grow to twice this count. A collision costs a mispredicted branch, so
    /// a table that fits the cache anyway is kept very sparse.
    /// </summary>
    internal static int SlotsFor(int count) => (int)Math.Clamp(count * 4L, Math.Min(count * 32L, 1 << 16), MaxSlots);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Insert(long key, int slot)
    {
        if (Count == MaxCount)
        {
            throw new UncleValException(
                $"There are more than {MaxCount} different ids to hold in memory at once. "
                    + "Select a region, or partition the catalog as HATS."
            );
        }
        Debug.Assert(numbersPlusOne[slot] == 0, "A new key goes into an empty slot.");
        keys[Count] = key;
        numbersPlusOne[slot] = ++Count;
        if (Count == keys.Length)
        {
            Array.Resize(ref keys, Count * 2);
            numbersPlusOne = new int[SlotsFor(Count)];
            Debug.Assert(int.IsPow2(numbersPlusOne.Length), "Probing wraps around with a bit mask.");
            shift = 64 - int.Log2(numbersPlusOne.Length);
            for (int number = 0; number < Count; number++)
                numbersPlusOne[SlotOf(keys[number])] = number + 1;
        }
        return Count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SlotOf(long key)
    {
        int[] slots = numbersPlusOne;
        int slot = (int)(((ulong)key * GoldenRatio) >> shift);
        while (slots[slot] != 0 && keys[slots[slot] - 1] != key)
            slot = (slot + 1) & (slots.Length - 1);
        return slot;
    }
}
