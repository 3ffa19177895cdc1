using System.Runtime.InteropServices;

namespace UncleVal.Expressions;

/// <summary>
/// Formulas compiled for managed, vectorised evaluation. Measurements lie along the vector lanes and are taken a tile at
/// a time, so every intermediate value stays in the first-level cache and no result depends on its neighbours. The
/// program holds a copy of the parameters, and any number of threads may run it, each with its own <see cref="Frame"/>.
/// </summary>
internal sealed class VectorProgram
{
    /// <summary>The measurements evaluated at a time.</summary>
    public const int Tile = 64;

    private readonly List<Instruction> code = [];
    private readonly Dictionary<Expr, int[]> slotsOf = [];
    private readonly Dictionary<string, int> inputSlots = [];
    private readonly Dictionary<float, int> constantSlots = [];
    private readonly int[] inputs, outputs;
    private int slotCount;

    /// <param name="formulas">What to compute. Their columns, in order, are the program's outputs.</param>
    /// <param name="vectorBits">The vector width of dense layers, by default the widest that the processor has.</param>
    public VectorProgram(IEnumerable<Expr> formulas, int? vectorBits = null)
    {
        VectorBits = vectorBits ?? DenseLayer.WidestVectorBits;
        outputs = [.. formulas.SelectMany(Compile)];
        Inputs = [.. inputSlots.Keys];
        inputs = [.. inputSlots.Values];
    }

    /// <summary>The names of the inputs that the formulas use.</summary>
    public IReadOnlyList<string> Inputs { get; }

    public int OutputCount => outputs.Length;

    private int VectorBits { get; }

    /// <summary>Evaluates whole columns. The result holds one array for each output.</summary>
    public float[][] Run(Func<string, float[]> input, int count)
    {
        float[][] columns = [.. Inputs.Select(input)], results = [.. outputs.Select(_ => new float[count])];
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
        code.Add(new Instruction(Op.Dense, first, 0, 0, 0, layer));
        return [.. Enumerable.Range(0, formula.Width).Select(column => first + (column * Tile))];
    }

    private int CompileElementwise(Op op, int[][] args, int column)
    {
        int Operand(int index) => index >= args.Length ? 0 : args[index][args[index].Length == 1 ? 0 : column];
        code.Add(new Instruction(op, slotCount, Operand(0), Operand(1), Operand(2), null));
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
    internal readonly record struct Instruction(Op Op, int Target, int A, int B, int C, DenseLayer? Layer);

    /// <summary>The working memory of one thread.</summary>
    internal sealed unsafe class Frame
    {
        private const int CacheLine = 64;
        private readonly VectorProgram program;
        private readonly float[] memory;
        private readonly int origin;

        public Frame(VectorProgram program)
        {
            this.program = program;
            memory = GC.AllocateArray<float>(program.slotCount + (CacheLine / sizeof(float)), pinned: true);
            origin = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(memory, 0) & (CacheLine - 1)) / sizeof(float);
            foreach ((float value, int slot) in program.constantSlots)
                Slot(slot).Fill(value);
        }

        public Span<float> Input(int index) => Slot(program.inputs[index]);

        public ReadOnlySpan<float> Output(int index) => Slot(program.outputs[index]);

        /// <summary>Evaluates the first <paramref name="count"/> measurements of the tile.</summary>
        public void Run(int count)
        {
            fixed (float* slots = &memory[origin])
                Interpreter.Run(CollectionsMarshal.AsSpan(program.code), slots, count, program.VectorBits);
        }

        private Span<float> Slot(int slot) => memory.AsSpan(origin + slot, Tile);
    }
}
