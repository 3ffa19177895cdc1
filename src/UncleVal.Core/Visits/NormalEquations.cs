using System.Diagnostics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using UncleVal.Algebra;

namespace UncleVal.Visits;

/// <summary>
/// The sums Σwφφᵀ and Σwφy of a weighted least-squares fit, for each slot of a <see cref="VisitIndex"/>. Each √w·φ and
/// √w·y is first rounded to a multiple of 1/64, which makes every sum exact. So the result does not depend on the order
/// of the measurements, or on how they were shared among threads and ranks. Any number of threads may add at once.
/// </summary>
internal sealed class NormalEquations
{
    /// <summary>The rounding adds 2·10⁻⁵ of a measurement's own variance.</summary>
    private const double StepsPerUnit = 64;

    /// <summary>Threads share copies of the sums once one for each would take more memory than this.</summary>
    private const long MaxBytes = 128 << 20;

    private const int Lanes = 4;

    // The lower triangle of the products of (φ, y), each row padded to whole vectors.
    private readonly int[] rowStarts;
    private readonly int stride;
    private readonly double[]?[] copies;
    private readonly Lock[] locks;
    private readonly int slotCount;

    public NormalEquations(int slotCount, int termCount)
    {
        this.slotCount = slotCount;
        TermCount = termCount;
        rowStarts = new int[termCount + 2];
        for (int row = 0; row <= termCount; row++)
            rowStarts[row + 1] = rowStarts[row] + Padded(row + 1);
        stride = rowStarts[termCount + 1];

        long bytes = (long)slotCount * stride * sizeof(double);
        copies = new double[]?[Math.Clamp(MaxBytes / bytes, 1, Environment.ProcessorCount)];
        locks = [.. copies.Select(_ => new Lock())];
        copies[0] = new double[slotCount * stride];
    }

    public int TermCount { get; }

    /// <summary>
    /// The length of one measurement's row in <see cref="Add"/>: the terms, then y, then padding of zeros.
    /// </summary>
    public int RowLength => Padded(TermCount + 1);

    /// <summary>Adds one light curve's measurements. Those whose slot is unknown are skipped.</summary>
    /// <param name="slots">Each measurement's slot.</param>
    /// <param name="rows">For each measurement, √w times its terms and its y.</param>
    public void Add(ReadOnlySpan<int> slots, ReadOnlySpan<float> rows)
    {
        int copy = EnterAnyCopy();
        try
        {
            double[] sums = copies[copy] ??= new double[slotCount * stride];
            Span<double> rounded = stackalloc double[RowLength];
            for (int i = 0; i < slots.Length; i++)
            {
                if (slots[i] != VisitIndex.Unknown && Round(rows.Slice(i * rounded.Length, rounded.Length), rounded))
                    AddProducts(rounded, sums.AsSpan(slots[i] * stride, stride));
            }
        }
        finally
        {
            locks[copy].Exit();
        }
    }

    /// <summary>Ends the adding, and sums over the threads and the ranks.</summary>
    public void Finish(Cluster? cluster)
    {
        double[] total = copies[0]!;
        for (int copy = 1; copy < copies.Length; copy++)
        {
            if (copies[copy] is { } sums)
                TensorPrimitives.Add<double>(total, sums, total);
            copies[copy] = null;
        }
        cluster?.Sum(total);
    }

    /// <summary>Σwφφᵀ and Σwφy of one slot, for some of the terms, which must be in rising order.</summary>
    public (Matrix Information, double[] Linear) Of(int slot, ReadOnlySpan<int> terms)
    {
        const double Unit = 1 / (StepsPerUnit * StepsPerUnit);
        ReadOnlySpan<double> sums = copies[0].AsSpan(slot * stride, stride);
        var information = new Matrix(terms.Length);
        double[] linear = new double[terms.Length];
        for (int row = 0; row < terms.Length; row++)
        {
            linear[row] = Unit * sums[rowStarts[TermCount] + terms[row]];
            for (int column = 0; column <= row; column++)
                information.SetSymmetric(row, column, Unit * sums[rowStarts[terms[row]] + terms[column]]);
        }
        return (information, linear);
    }

    private static int Padded(int count) => (count + Lanes - 1) / Lanes * Lanes;

    /// <summary>False if a value is not finite, which would spoil the slot for every star.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Round(ReadOnlySpan<float> row, Span<double> rounded)
    {
        Vector256<double> total = default;
        for (int k = 0; k < row.Length; k += Lanes)
        {
            Vector256<double> values = Vector256.WidenLower(Vector128.Create(row[k..]).ToVector256Unsafe());
            Vector256.Round(values * StepsPerUnit).CopyTo(rounded[k..]);
            total += values;
        }
        return double.IsFinite(Vector256.Sum(total));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProducts(ReadOnlySpan<double> values, Span<double> sums)
    {
        Debug.Assert(values.Length == RowLength && sums.Length == stride);
        ref double source = ref System.Runtime.InteropServices.MemoryMarshal.GetReference(values);
        ref double target = ref System.Runtime.InteropServices.MemoryMarshal.GetReference(sums);
        nuint at = 0;
        for (int row = 0; row <= TermCount; row++)
        {
            Vector256<double> factor = Vector256.Create(values[row]);
            for (nuint column = 0; column <= (nuint)row; column += Lanes, at += Lanes)
            {
                Vector256<double> products = factor * Vector256.LoadUnsafe(ref source, column);
                Vector256<double> sum = Vector256.LoadUnsafe(ref target, at) + products;
                sum.StoreUnsafe(ref target, at);
            }
        }
    }

    private int EnterAnyCopy()
    {
        // A thread that keeps to one copy keeps it in its own cache.
        int own = Thread.GetCurrentProcessorId() % locks.Length;
        for (int k = 0; k < locks.Length; k++)
        {
            int copy = (own + k) % locks.Length;
            if (locks[copy].TryEnter())
                return copy;
        }
        locks[own].Enter();
        return own;
    }
}
