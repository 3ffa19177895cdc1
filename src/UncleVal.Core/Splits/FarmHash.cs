using static System.Buffers.Binary.BinaryPrimitives;
using static System.Numerics.BitOperations;

namespace UncleVal.Splits;

/// <summary>FarmHash's <c>Fingerprint32</c> (Geoff Pike), a hash whose values are fixed for ever.</summary>
internal static class FarmHash
{
    private const uint C1 = 0xcc9e2d51;
    private const uint C2 = 0x1b873593;

    public static uint Fingerprint32(ReadOnlySpan<byte> data)
    {
        uint length = (uint)data.Length;
        if (length <= 4)
        {
            uint sum = 0;
            uint parity = 9;
            foreach (byte value in data)
            {
                sum = (sum * C1) + (uint)(sbyte)value;
                parity ^= sum;
            }
            return Avalanche(Absorb(Absorb(parity, length), sum));
        }

        if (length <= 12)
        {
            uint state = Absorb(length * 5, length + Word(data, 0));
            state = Absorb(state, (length * 5) + Word(data, data.Length - 4));
            return Avalanche(Absorb(state, 9 + Word(data, (data.Length >> 1) & 4)));
        }

        return length <= 24 ? Medium(data) : Long(data);
    }

    private static uint Medium(ReadOnlySpan<byte> data)
    {
        int n = data.Length;
        int middle = n >> 1;
        uint last = Word(data, n - 4);
        uint nextToLast = Word(data, n - 8);
        uint side = RotateRight(Word(data, middle - 4), 12) + last;
        uint state = Absorb((Word(data, middle) * C1) + (uint)n, nextToLast) + side;
        side = RotateRight(side, 3) + nextToLast;
        state = Absorb(state, Word(data, 0)) + side;
        side = RotateRight(side + last, 12) + Word(data, middle);
        return Avalanche(Absorb(state, Word(data, 4)) + side);
    }

    private static uint Long(ReadOnlySpan<byte> data)
    {
        int n = data.Length;
        uint h = Absorb(Absorb((uint)n, Word(data, n - 4)), Word(data, n - 16));
        uint g = Absorb(Absorb(C1 * (uint)n, Word(data, n - 8)), Word(data, n - 12));
        uint f = RotateRight((C1 * (uint)n) + Scramble(Word(data, n - 20)), 19) + 113;
        for (int at = 0; at + 20 < n; at += 20)
        {
            uint second = Word(data, at + 4);
            uint fourth = Word(data, at + 12);
            uint fifth = Word(data, at + 16);
            uint first = Word(data, at);
            uint third = Word(data, at + 8);
            h = Absorb(h + first, fourth) + fifth;
            g = Absorb(g + second, third) + first;
            f = Absorb(f + third, second + (fifth * C1)) + fourth + g;
            g += f;
        }
        return Fold(Fold(h, g), f);

        static uint Fold(uint state, uint lane) =>
            RotateRight(Step(state + (RotateRight(RotateRight(lane, 11) * C1, 17) * C1)), 17) * C1;
    }

    private static uint Word(ReadOnlySpan<byte> data, int at) => ReadUInt32LittleEndian(data[at..]);

    private static uint Scramble(uint word) => RotateRight(word * C1, 17) * C2;

    private static uint Step(uint state) => (RotateRight(state, 19) * 5) + 0xe6546b64;

    private static uint Absorb(uint state, uint word) => Step(state ^ Scramble(word));

    private static uint Avalanche(uint state)
    {
        state = (state ^ (state >> 16)) * 0x85ebca6b;
        state = (state ^ (state >> 13)) * 0xc2b2ae35;
        return state ^ (state >> 16);
    }
}
