using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace UncleVal.Expressions;

/// <summary>A dense layer over a tile, with its activation fused in. Weights are packed in the order they are read.</summary>
internal sealed unsafe class DenseLayer
{
    /// <summary>Four outputs for two vectors of measurements: eight sums in registers, which keeps two multipliers busy.</summary>
    private const int Group = 4;

    private readonly float[] packed;
    private readonly int[] inputSlots;
    private readonly int firstOutputSlot;
    private readonly bool hardswish;

    public DenseLayer(Expr formula, int[] inputSlots, int firstOutputSlot)
    {
        (this.inputSlots, this.firstOutputSlot, hardswish) = (inputSlots, firstOutputSlot, formula.Hardswish);
        PaddedOutputs = (formula.Width + Group - 1) / Group * Group;
        int inputs = inputSlots.Length;
        packed = new float[PaddedOutputs * (inputs + 1)];
        for (int output = 0; output < formula.Width; output++)
        {
            int at = (output / Group * Group * (inputs + 1)) + (output % Group);
            packed[at] = formula.Bias?.Values[output] ?? 0;
            for (int input = 0; input < inputs; input++)
                packed[at + ((input + 1) * Group)] = formula.Weights!.Values[(output * inputs) + input];
        }
    }

    public static int WidestVectorBits => Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;

    public int PaddedOutputs { get; }

    public void Run(float* slots, int count, int vectorBits)
    {
        if (vectorBits == 512)
            Run<Vector512<float>, Lanes512>(slots, count);
        else if (vectorBits == 256)
            Run<Vector256<float>, Lanes256>(slots, count);
        else
            Run<Vector128<float>, Lanes128>(slots, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run<TVector, TLanes>(float* slots, int count)
        where TVector : unmanaged
        where TLanes : struct, ILanes<TVector>
    {
        fixed (float* weights = packed)
        fixed (int* firstInput = inputSlots)
        {
            int* endInput = firstInput + inputSlots.Length;
            for (float* rows = slots; rows < slots + count; rows += 2 * sizeof(TVector) / sizeof(float))
            {
                float* w = weights;
                for (int output = 0; output < PaddedOutputs; output += Group)
                {
                    TVector a0 = TLanes.Broadcast(w[0]), b0 = TLanes.Broadcast(w[1]), c0 = TLanes.Broadcast(w[2]), d0 = TLanes.Broadcast(w[3]);
                    TVector a1 = a0, b1 = b0, c1 = c0, d1 = d0;
                    w += Group;
                    for (int* input = firstInput; input < endInput; input++, w += Group)
                    {
                        var x = (TVector*)(rows + *input);
                        TVector x0 = x[0], x1 = x[1];
                        TVector wa = TLanes.Broadcast(w[0]), wb = TLanes.Broadcast(w[1]), wc = TLanes.Broadcast(w[2]), wd = TLanes.Broadcast(w[3]);
                        a0 = TLanes.MultiplyAdd(x0, wa, a0);
                        a1 = TLanes.MultiplyAdd(x1, wa, a1);
                        b0 = TLanes.MultiplyAdd(x0, wb, b0);
                        b1 = TLanes.MultiplyAdd(x1, wb, b1);
                        c0 = TLanes.MultiplyAdd(x0, wc, c0);
                        c1 = TLanes.MultiplyAdd(x1, wc, c1);
                        d0 = TLanes.MultiplyAdd(x0, wd, d0);
                        d1 = TLanes.MultiplyAdd(x1, wd, d1);
                    }

                    float* y = rows + firstOutputSlot + (output * VectorProgram.Tile);
                    Store<TVector, TLanes>(y, a0, a1);
                    Store<TVector, TLanes>(y + VectorProgram.Tile, b0, b1);
                    Store<TVector, TLanes>(y + (2 * VectorProgram.Tile), c0, c1);
                    Store<TVector, TLanes>(y + (3 * VectorProgram.Tile), d0, d1);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store<TVector, TLanes>(float* target, TVector first, TVector second)
        where TVector : unmanaged
        where TLanes : struct, ILanes<TVector>
    {
        if (hardswish)
        {
            TVector sixth = TLanes.Broadcast(1f / 6), half = TLanes.Broadcast(0.5f), one = TLanes.Broadcast(1);
            first = TLanes.Multiply(first, TLanes.Clamp(TLanes.MultiplyAdd(first, sixth, half), default, one));
            second = TLanes.Multiply(second, TLanes.Clamp(TLanes.MultiplyAdd(second, sixth, half), default, one));
        }
        ((TVector*)target)[0] = first;
        ((TVector*)target)[1] = second;
    }
}
