using UncleVal.Statistics;

namespace UncleVal.Diagnostics;

/// <summary>One band's diagnostics.</summary>
internal sealed class BandTally : CompositeTally
{
    /// <summary>A visit takes under 2 kB on each thread.</summary>
    public const int MaxVisits = 25_000;

    /// <summary>Conditions are keyed by a float's leading bits, which gives steps of 1% or finer in any unit.</summary>
    private const int DroppedBits = 16;

    public BandTally()
    {
        Factors = Part(new Tallies<int, FactorTally>(() => new FactorTally()));
        Seeing = Widths<int>();
        Sky = Widths<int>();
        Visits = Widths<long>();
    }

    /// <summary>By the index of the magnitude bin.</summary>
    public Tallies<int, FactorTally> Factors { get; }

    /// <summary>By <see cref="KeyOf"/>.</summary>
    public Tallies<int, WidthTally> Seeing { get; }

    /// <summary>By <see cref="KeyOf"/>.</summary>
    public Tallies<int, WidthTally> Sky { get; }

    public Tallies<long, WidthTally> Visits { get; }

    public static int KeyOf(float condition) => BitConverter.SingleToInt32Bits(condition) >> DroppedBits;

    public static float ConditionOf(int key) =>
        BitConverter.Int32BitsToSingle((key << DroppedBits) | (1 << (DroppedBits - 1)));

    public bool HasRoomFor(long visit) => Visits.Items.Count < MaxVisits || Visits.Items.ContainsKey(visit);

    private Tallies<TKey, WidthTally> Widths<TKey>()
        where TKey : notnull => Part(new Tallies<TKey, WidthTally>(() => new WidthTally()));
}
