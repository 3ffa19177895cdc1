using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace UncleVal.Expressions;

/// <summary>
/// Formulas compiled for managed, vectorised evaluation. Measurements lie along the vector lanes and are taken a tile
/// at a time, so every intermediate value stays in the first-level cache and no result depends on its neighbours. The
/// program holds a copy of the parameters, and any number of threads may run it, each with its own <see cref="Frame"/>.
/// </summary>
internal sealed class VectorProgram
{
    /// <summary>The measurements evaluated at a time.</summary>
    public const int Tile = 32;

    private readonly List<Instruction> code = [];
    private readonly Dictionary<Expr, int[]> slotsOf = [];
    private readonly Dictionary<string, int> inputSlots = [];
    private readonly Dictionary<float, int> constantSlots = [];
    private readonly Dictionary<(Op, int, int, int), int> resultSlots = [];
    private readonly int[] inputs;
    private readonly int[] outputs;
    private readonly int zeros;
    private readonly int ones;
    private readonly bool isWide;
    private int slotCount;

    /// <param name="formulas">What to compute. Their columns, in order, are the program's outputs.</param>
    /// <param name="vectorBits">
    /// 512 for AVX-512 and less for the portable path. By default, whichever is faster here.
    /// </param>
    public VectorProgram(IEnumerable<Expr> formulas, int? vectorBits = null)
    {
        isWide = vectorBits is null ? Vector512.IsHardwareAccelerated : vectorBits == 512;
        zeros = SharedSlot(constantSlots, 0);
        ones = SharedSlot(constantSlots, 1);
        outputs = [.. formulas.SelectMany(Compile)];
        Inputs = [.. inputSlots.Keys];
        inputs = [.. inputSlots.Values];
        Code = [.. code];
    }

    /// <summary>The names of the inputs that the formulas use.</summary>
    public IReadOnlyList<string> Inputs { get; }

    public Instruction[] Code { get; }

    /// <summary>
    /// Specialises the program for tiles in which one input is constant. Comparisons and products that are then known
    /// are folded, and dense layers skip inputs that are known to be zero.
    /// </summary>
    public Instruction[] CodeGiven(int input, float value)
    {
        Dictionary<int, int> known = [];
        int Moved(int slot) => known.GetValueOrDefault(slot, slot);
        HashSet<int> finite =
        [
            zeros,
            ones,
            .. Code.Where(step => step.Standardization is not null).Select(step => step.Target),
        ];
        int? Product(int indicator, int other) =>
            indicator == ones ? other
            : indicator == zeros && finite.Contains(other) ? zeros
            : null;

        List<Instruction> shorter = [];
        foreach (Instruction step in Code)
        {
            int a = Moved(step.A);
            int b = Moved(step.B);
            int? result = step.Op switch
            {
                Op.Equal when a == inputs[input] && constantSlots.ContainsValue(b) => constantSlots.GetValueOrDefault(
                    value,
                    -1
                ) == b
                    ? ones
                    : zeros,
                Op.Multiply => Product(a, b) ?? Product(b, a),
                _ => null,
            };
            if (result is { } slot && !outputs.Contains(step.Target))
                known[step.Target] = slot;
            else
                shorter.Add(step with { A = a, B = b, C = Moved(step.C), Layer = step.Layer?.Rewired(Moved, zeros) });
        }
        return [.. shorter];
    }

    /// <summary>Evaluates whole columns. The result holds one array for each output.</summary>
    public float[][] Run(Func<string, float[]> input, int count)
    {
        float[][] columns = [.. Inputs.Select(input)];
        float[][] results = [.. outputs.Select(_ => new float[count])];
        var frame = new Frame(this);
        for (int start = 0; start < count; start += Tile)
        {
            int length = Math.Min(Tile, count - start);
            for (int i = 0; i < columns.Length; i++)
                columns[i].AsSpan(start, length).CopyTo(frame.Input(i));
            frame.Run(length);
            for (int i = 0; i < results.Length; i++)
                frame.Output(i)[..length].CopyTo(results[i].AsSpan(start));
        }
        return results;
    }

    private int[] Compile(Expr formula)
    {
        if (slotsOf.TryGetValue(formula, out int[]? known))
            return known;

        if (Standardization.Match(formula, out Expr source) is { } steps)
            return slotsOf[formula] = [Append(new Instruction(formula.Op, Compile(source)[0], Standardization: steps))];

        int[][] args = [.. formula.Args.Select(Compile)];
        return slotsOf[formula] = formula.Op switch
        {
            Op.Input => [SharedSlot(inputSlots, formula.Name)],
            Op.Constant => [.. formula.Values.Select(value => SharedSlot(constantSlots, value))],
            Op.Parameter => [.. formula.Weights!.Values.Select(value => SharedSlot(constantSlots, value))],
            Op.Concat => [.. args.SelectMany(slots => slots)],
            Op.Column => [args[0][formula.Index]],
            Op.Dropout => args[0],
            Op.Dense => CompileDense(formula, args[0]),
            _ => [.. Enumerable.Range(0, formula.Width).Select(column => CompileElementwise(formula.Op, args, column))],
        };
    }

    private int[] CompileDense(Expr formula, int[] from)
    {
        int first = slotCount;
        var layer = new DenseLayer(formula, from, first);
        slotCount += layer.PaddedOutputs * Tile;
        code.Add(new Instruction(Op.Dense, Layer: layer));
        return [.. Enumerable.Range(0, formula.Width).Select(column => first + (column * Tile))];
    }

    private int CompileElementwise(Op op, int[][] args, int column)
    {
        int Operand(int index) => index >= args.Length ? 0 : args[index][args[index].Length == 1 ? 0 : column];
        (Op, int A, int B, int C) key = (op, Operand(0), Operand(1), Operand(2));
        return resultSlots.TryGetValue(key, out int slot)
            ? slot
            : resultSlots[key] = Append(new Instruction(op, key.A, key.B, key.C));
    }

    private int Append(Instruction step)
    {
        code.Add(step with { Target = slotCount });
        return (slotCount += Tile) - Tile;
    }

    private int SharedSlot<TKey>(Dictionary<TKey, int> slots, TKey key)
        where TKey : notnull
    {
        if (slots.TryAdd(key, slotCount))
            slotCount += Tile;
        return slots[key];
    }

    /// <summary>Slots are offsets into a frame's memory.</summary>
    internal readonly record struct Instruction(
        Op Op,
        int A = 0,
        int B = 0,
        int C = 0,
        int Target = 0,
        DenseLayer? Layer = null,
        Standardization? Standardization = null
    );

    /// <summary>The working memory of one thread.</summary>
    internal sealed unsafe class Frame
    {
        private const int CacheLine = 64;
        private readonly VectorProgram program;
        private readonly float[] memory;
        private readonly int origin;
        private readonly float* slots;

        public Frame(VectorProgram program)
        {
            this.program = program;
            memory = GC.AllocateArray<float>(program.slotCount + (CacheLine / sizeof(float)), pinned: true);
            origin = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(memory, 0) & (CacheLine - 1)) / sizeof(float);
            slots = (float*)Unsafe.AsPointer(ref memory[origin]);
            foreach ((float value, int slot) in program.constantSlots)
                Slot(slot).Fill(value);
        }

        public Span<float> Input(int index) => Slot(program.inputs[index]);

        public ReadOnlySpan<float> Output(int index) => Slot(program.outputs[index]);

        /// <summary>The address holds for as long as the frame is alive.</summary>
        public float* InputAddress(int index) => slots + program.inputs[index];

        public float* OutputAddress(int index) => slots + program.outputs[index];

        /// <summary>
        /// Evaluates the first <paramref name="count"/> measurements of the tile, by the whole program or a shortened
        /// one.
        /// </summary>
        public void Run(int count, Instruction[]? code = null)
        {
            if (program.isWide)
                Interpreter.Run<WideLanes>(code ?? program.Code, slots, count);
            else
                Interpreter.Run<Lanes>(code ?? program.Code, slots, count);
            GC.KeepAlive(this);
        }

        private Span<float> Slot(int slot) => memory.AsSpan(origin + slot, Tile);
    }
}
