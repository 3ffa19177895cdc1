using UncleVal.Fitting;
using UncleVal.Training.LibTorch;
using UncleVal.Training.Losses;
using static TorchSharp.torch;

namespace UncleVal.Training;

/// <summary>
/// Cuts a set of curves into batches. A batch depends on the seed and its number alone, which is what lets a run
/// resume.
/// </summary>
internal sealed class Batches
{
    private readonly CurveSet curves;
    private readonly float[][] columns;
    private readonly int[] eligible;
    private readonly int[] order;
    private readonly int size;
    private readonly int seed;
    private readonly int? length;
    private long orderedEpoch = -1;

    /// <param name="curves">The curves.</param>
    /// <param name="columns">The formula's fixed inputs, for every measurement.</param>
    /// <param name="size">The curves in a batch, if there are that many.</param>
    /// <param name="length">
    /// The measurements to draw from each curve, or null for all. Shorter curves are left out.
    /// </param>
    /// <param name="seed">Orders the curves and draws the measurements.</param>
    public Batches(CurveSet curves, float[][] columns, int size, int? length, int seed)
    {
        this.curves = curves;
        this.columns = columns;
        this.length = length;
        this.seed = seed;
        eligible = [.. Enumerable.Range(0, curves.Curves.Count).Where(c => curves.Curves[c].Count >= (length ?? 2))];
        order = new int[eligible.Length];
        this.size = Math.Max(1, Math.Min(size, eligible.Length));
    }

    /// <summary>The whole batches in one pass over the curves.</summary>
    public int PerEpoch => eligible.Length / size;

    /// <summary>A seed for one use of a run's seed.</summary>
    public static int Derive(int seed, long use) =>
        (int)(new Splits.ObjectKey(((long)seed << 40) ^ use).Fingerprint >> 1);

    /// <summary>
    /// Share <paramref name="part"/> of <paramref name="parts"/> of a batch, or null if that is empty.
    /// </summary>
    public (LossBatch Curves, Tensor Inputs)? Get(long number, Device device, int part = 0, int parts = 1)
    {
        long epoch = number / PerEpoch;
        if (epoch != orderedEpoch)
        {
            eligible.CopyTo(order, 0);
            new Random(Derive(seed, ~(orderedEpoch = epoch))).Shuffle(order);
        }

        int first = (int)(number % PerEpoch) * size;
        ReadOnlySpan<int> chosen = order.AsSpan(
            (first + (int)((long)size * part / parts))..(first + (int)((long)size * (part + 1) / parts))
        );
        if (chosen.IsEmpty)
            return null;

        int[] offsets = new int[chosen.Length + 1];
        for (int i = 0; i < chosen.Length; i++)
            offsets[i + 1] = offsets[i] + (length ?? curves.Curves[chosen[i]].Count);
        int[] rows = Rows(chosen, offsets, new Random(Derive(seed, (number * parts) + part)));

        var batch = new LossBatch(new float[rows.Length], new float[rows.Length], offsets);
        for (int i = 0; i < chosen.Length; i++)
            Gather(curves.Residual, rows, batch.Residual);
        Gather(curves.Err, rows, batch.Err);
        Tensor inputs = Tensors.Empty(Math.Max(1, columns.Length), rows.Length);
        Span<float> memory = Tensors.Memory(inputs);
        for (int column = 0; column < columns.Length; column++)
            Gather(columns[column], rows, memory[(column * rows.Length)..]);
        return (batch, Tensors.To(inputs, device));
    }

    private static void Gather(float[] from, int[] rows, Span<float> to)
    {
        for (int i = 0; i < rows.Length; i++)
            to[i] = from[rows[i]];
    }

    /// <summary>Draws each curve's measurements without replacement, keeping their order in time.</summary>
    private int[] Rows(ReadOnlySpan<int> chosen, int[] offsets, Random random)
    {
        int[] rows = new int[offsets[^1]];
        for (int i = 0; i < chosen.Length; i++)
        {
            int row = curves.Offsets[chosen[i]];
            int end = curves.Offsets[chosen[i] + 1];
            for (int taken = offsets[i]; taken < offsets[i + 1]; row++)
            {
                int wanted = offsets[i + 1] - taken;
                if (wanted == end - row || random.Next(end - row) < wanted)
                    rows[taken++] = row;
            }
        }
        return rows;
    }
}
