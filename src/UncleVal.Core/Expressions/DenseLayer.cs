using System.Runtime.CompilerServices;

namespace UncleVal.Expressions;

/// <summary>
/// A dense layer over a tile, with its activation fused in. Weights are packed in the order they are read.
/// </summary>
internal sealed unsafe class DenseLayer
{
    /// <summary>
    /// Four outputs for two vectors of measurements: eight sums in registers, which keeps two multipliers busy.
    /// </summary>
    private const int Group = 4;

    private readonly float[] packed;
    private readonly int[] inputSlots;
    private readonly int firstOutputSlot;
    private readonly int outputs;
    private readonly bool hardswish;

    public DenseLayer(Expr formula, int[] inputSlots, int firstOutputSlot)
        : this(formula.Width, inputSlots, firstOutputSlot, formula.Hardswish, (output, input) =>
            input < 0
                ? formula.Bias?.Values[output] ?? 0
                : formula.Weights!.Values[(output * inputSlots.Length) + input]
        ) { }

    /// <summary>Input −1 is the bias.</summary>
    private DenseLayer(int outputs, int[] inputSlots, int firstOutputSlot, bool hardswish, Func<int, int, float> weight)
    {
        this.outputs = outputs;
        this.inputSlots = inputSlots;
        this.firstOutputSlot = firstOutputSlot;
        this.hardswish = hardswish;
        packed = new float[PaddedOutputs * (inputSlots.Length + 1)];
        for (int output = 0; output < outputs; output++)
        {
            for (int input = -1; input < inputSlots.Length; input++)
                packed[PlaceOf(output, input)] = weight(output, input);
        }
    }

    public int PaddedOutputs => (outputs + Group - 1) / Group * Group;

    /// <summary>
    /// A copy that reads its inputs from other slots, and drops those that move to the slot of zeros.
    /// </summary>
    public DenseLayer Rewired(Func<int, int> move, int zeros)
    {
        if (inputSlots.All(slot => move(slot) == slot))
            return this;
        int[] kept = [.. Enumerable.Range(0, inputSlots.Length).Where(input => move(inputSlots[input]) != zeros)];
        return new DenseLayer(
            outputs,
            [.. kept.Select(input => move(inputSlots[input]))],
            firstOutputSlot,
            hardswish,
            (output, input) => packed[PlaceOf(output, input < 0 ? input : kept[input])]
        );
    }

    /// <summary>Evaluates two vectors of measurements.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(float* slots)
        where T : unmanaged, ILanes<T>
    {
        fixed (float* weights = packed)
        fixed (int* firstInput = inputSlots)
        {
            int* endInput = firstInput + inputSlots.Length;
            float* w = weights;
            float* y = slots + firstOutputSlot;
            for (int left = outputs; left > 0; left -= Group, y += Group * VectorProgram.Tile)
            {
                T a0 = w[0];
                T b0 = w[1];
                T c0 = w[2];
                T d0 = w[3];
                T a1 = a0;
                T b1 = b0;
                T c1 = c0;
                T d1 = d0;
                w += Group;
                for (int* input = firstInput; input < endInput; input++, w += Group)
                {
                    var x = (T*)(slots + *input);
                    T x0 = x[0];
                    T x1 = x[1];
                    T wa = w[0];
                    T wb = w[1];
                    T wc = w[2];
                    T wd = w[3];
                    a0 = T.Fma(x0, wa, a0);
                    a1 = T.Fma(x1, wa, a1);
                    b0 = T.Fma(x0, wb, b0);
                    b1 = T.Fma(x1, wb, b1);
                    c0 = T.Fma(x0, wc, c0);
                    c1 = T.Fma(x1, wc, c1);
                    d0 = T.Fma(x0, wd, d0);
                    d1 = T.Fma(x1, wd, d1);
                }

                Store(y, a0, a1);
                Store(y + VectorProgram.Tile, b0, b1);
                Store(y + (2 * VectorProgram.Tile), c0, c1);
                Store(y + (3 * VectorProgram.Tile), d0, d1);
            }
        }
    }

    private int PlaceOf(int output, int input) =>
        (((output / Group * (inputSlots.Length + 1)) + input + 1) * Group) + (output % Group);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store<T>(float* target, T first, T second)
        where T : unmanaged, ILanes<T>
    {
        if (hardswish)
        {
            first *= T.Clamp(T.Fma(first, 1f / 6, 0.5f), 0f, 1f);
            second *= T.Clamp(T.Fma(second, 1f / 6, 0.5f), 0f, 1f);
        }
        ((T*)target)[0] = first;
        ((T*)target)[1] = second;
    }
}
