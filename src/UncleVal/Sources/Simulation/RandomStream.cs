namespace UncleVal.Sources.Simulation;

/// <summary>
/// Random numbers addressed by a key, so that any object or measurement can be drawn alone, on any thread and in any
/// order. It is a counter passed through the SplitMix64 finaliser.
/// </summary>
internal struct RandomStream(ulong state)
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;

    /// <summary>An independent stream for one key.</summary>
    public readonly RandomStream Branch(long key) => new(Mix(state ^ Mix((ulong)key + GoldenGamma)));

    public ulong Bits() => Mix(state += GoldenGamma);

    /// <summary>Uniform in [0, 1).</summary>
    public double Uniform() => (Bits() >> 11) * (1.0 / (1L << 53));

    public int Below(int count) => (int)(Uniform() * count);

    /// <summary>Two independent standard normal values, by Marsaglia's polar method.</summary>
    public (double First, double Second) NormalPair()
    {
        while (true)
        {
            double x = (2 * Uniform()) - 1;
            double y = (2 * Uniform()) - 1;
            double square = (x * x) + (y * y);
            if (square is <= 0 or >= 1)
                continue;
            double scale = Math.Sqrt(-2 * Math.Log(square) / square);
            return (x * scale, y * scale);
        }
    }

    public double Normal() => NormalPair().First;

    /// <summary>
    /// Where a shuffle of 0 … count − 1 puts an index: a Feistel network, reapplied until it lands in range.
    /// </summary>
    public readonly long Shuffle(long index, long count)
    {
        int half = (int)(long.Log2(count) / 2) + 1;
        long mask = (1L << half) - 1;
        do
        {
            long left = index >> half;
            long right = index & mask;
            for (long round = 0; round < 4; round++)
            {
                long mixed = left ^ ((long)Branch((right << 2) | round).Bits() & mask);
                left = right;
                right = mixed;
            }
            index = (left << half) | right;
        } while (index >= count);
        return index;
    }

    private static ulong Mix(ulong x)
    {
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }
}
