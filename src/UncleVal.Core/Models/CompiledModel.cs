using System.Runtime.CompilerServices;
using UncleVal.Expressions;
using UncleVal.Photometry;

namespace UncleVal.Models;

/// <summary>A trained model as managed vector code, from raw columns to u.</summary>
internal sealed class CompiledModel : IErrorModel
{
    private const int MaxCopiedWeights = 100_000;

    private static readonly ConditionalWeakTable<CompiledModel, Worker>.CreateValueCallback NewWorker =
        model => new Worker(model);

    [ThreadStatic]
    private static ConditionalWeakTable<CompiledModel, Worker>? workers;

    /// <summary>Looking a worker up would be a good part of the cost of a light curve.</summary>
    [ThreadStatic]
    private static Worker? lastWorker;

    private readonly VectorProgram program;
    private readonly string[] columns;
    private readonly int[] inputOfColumn;
    private readonly int bandInput;
    private readonly VectorProgram.Instruction[]?[] codeOfBand;

    /// <param name="model">The model.</param>
    /// <param name="vectorBits">As for <see cref="VectorProgram"/>.</param>
    /// <param name="checksInputs">
    /// False if every measurement will be usable, and filled values need no counting.
    /// </param>
    public CompiledModel(Model model, int? vectorBits = null, bool checksInputs = true)
    {
        Bands = model.Spec.Bands;
        ShiftsFlux = model.Formula.Shift is not null;

        // Zero times a value is NaN exactly when the value is not finite; the logarithm extends that to errors ≤ 0.
        Expr invalid =
            (Expr.Input(LightCurveColumns.Flux) + model.Inputs.Err.Log() + Expr.Input(LightCurveColumns.Band)) * 0;
        Expr missing = model
            .Spec.Features.Select(feature => feature.Column)
            .Concat(model.Spec.Image == ImageKind.Difference ? [LightCurveColumns.ScienceFlux] : [])
            .Except([LightCurveColumns.Flux, LightCurveColumns.FluxErr])
            .Aggregate((Expr)0, (sum, column) => Expr.Input(column).MultiplyAdd(0, sum));
        if (!checksInputs)
        {
            invalid = Expr.Input(LightCurveColumns.Band) * 0;
            missing = 0;
        }
        program = new VectorProgram(
            [model.Formula.U + invalid, missing, .. model.Formula.Shift is { } s ? [s + invalid] : Array.Empty<Expr>()],
            vectorBits
        );

        List<string> inputs = [.. program.Inputs];
        bandInput = inputs.IndexOf(LightCurveColumns.Band);
        columns = [.. inputs.Where(name => name != LightCurveColumns.Band).Select(string.Intern)];
        inputOfColumn = [.. columns.Select(name => inputs.IndexOf(name))];

        // Each band's code has its own copy of some weights, which is worth the memory only for a small model.
        bool isSmall = (long)model.Parameters.Count * Bands.Count <= MaxCopiedWeights;
        codeOfBand = [.. Bands.Select(_ => isSmall ? null : program.Code)];
    }

    public IReadOnlyList<string> Columns => columns;

    public IReadOnlyList<string> Bands { get; }

    public bool ShiftsFlux { get; }

    public IVisitScales? VisitScales { get; init; }

    /// <summary>The calling thread's.</summary>
    public Worker ThreadWorker =>
        lastWorker is { } last && last.Model == this ? last : lastWorker = (workers ??= []).GetValue(this, NewWorker);

    public int Evaluate(IMeasurements measurements, Span<float> u, Span<float> shift) =>
        ThreadWorker.Evaluate(measurements, u, shift);

    /// <summary>One thread's state.</summary>
    internal sealed unsafe class Worker(CompiledModel model)
    {
        private const int Unknown = -1;

        private readonly VectorProgram.Frame frame = new(model.program);
        private readonly string[] bands = [.. model.Bands];
        private readonly float*[] sources = new float*[model.columns.Length];
        private int[] bandOfCode = [Unknown];

        public CompiledModel Model => model;

        public int Evaluate(IMeasurements measurements, Span<float> u, Span<float> shift)
        {
            MapBands(measurements.BandNames);
            ReadOnlySpan<int> codes = measurements.Bands[..measurements.Count];
            fixed (
                float* factors = u[..codes.Length],
                    shifts = model.ShiftsFlux ? shift[..codes.Length] : default
            )
            {
                return Pin(measurements, 0, codes, factors, shifts);
            }
        }

        /// <summary>
        /// The same for one light curve, which is as long as <paramref name="u"/>, with less to do for each call.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public int Evaluate<TColumns>(TColumns columns, string band, Span<float> u, Span<float> shift)
            where TColumns : struct, ICurveColumns
        {
            int filled = 0;
            int index = IndexOf(band);
            int[] inputs = model.inputOfColumn;
            fixed (
                float* factors = u,
                    shifts = model.ShiftsFlux ? shift[..u.Length] : default
            )
            {
                for (int start = 0; start < u.Length; start += VectorProgram.Tile)
                {
                    int count = Math.Min(VectorProgram.Tile, u.Length - start);
                    for (int i = 0; i < inputs.Length; i++)
                    {
                        fixed (float* values = columns.Values(i, model.columns[i]).Slice(start, count))
                            Tiles.Load(values, frame.InputAddress(inputs[i]), count);
                    }
                    filled += RunTile(WriteBand(index), start, count, factors, shifts);
                }
            }
            return filled;
        }

        /// <summary>Spans cannot be kept in an array, so each column is pinned by one level of a recursion.</summary>
        private int Pin(IMeasurements measurements, int column, ReadOnlySpan<int> codes, float* u, float* shift)
        {
            fixed (float* values = measurements.Values(model.columns[column])[..codes.Length])
            {
                sources[column] = values;
                return column + 1 < sources.Length
                    ? Pin(measurements, column + 1, codes, u, shift)
                    : Run(codes, u, shift);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private int Run(ReadOnlySpan<int> codes, float* u, float* shift)
        {
            int filled = 0;
            int[] inputs = model.inputOfColumn;
            for (int start = 0; start < codes.Length; start += VectorProgram.Tile)
            {
                int count = Math.Min(VectorProgram.Tile, codes.Length - start);
                for (int i = 0; i < inputs.Length; i++)
                    Tiles.Load(sources[i] + start, frame.InputAddress(inputs[i]), count);
                filled += RunTile(WriteBands(codes.Slice(start, count)), start, count, u, shift);
            }
            return filled;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private int RunTile(VectorProgram.Instruction[]? code, int start, int count, float* u, float* shift)
        {
            frame.Run(count, code);
            Tiles.Store(frame.OutputAddress(0), u + start, count);
            if (shift is not null)
                Tiles.Store(frame.OutputAddress(2), shift + start, count);
            return Tiles.CountNaN(frame.OutputAddress(1), count);
        }

        /// <summary>Gives the whole tile one band, and returns that band's own code.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private VectorProgram.Instruction[]? WriteBand(int band)
        {
            Tiles.Fill(frame.InputAddress(model.bandInput), band == Unknown ? float.NaN : band);
            return band == Unknown ? null : model.codeOfBand[band] ??= model.program.CodeGiven(model.bandInput, band);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private VectorProgram.Instruction[]? WriteBands(ReadOnlySpan<int> codes)
        {
            int[] map = bandOfCode;
            if (!codes.ContainsAnyExcept(codes[0]))
                return WriteBand(map[codes[0] + 1]);
            float* tile = frame.InputAddress(model.bandInput);
            for (int i = 0; i < codes.Length; i++)
                tile[i] = map[codes[i] + 1] is not Unknown and int band ? band : float.NaN;
            return null;
        }

        private void MapBands(IReadOnlyList<string> names)
        {
            int count = names.Count;
            if (bandOfCode.Length <= count)
                Array.Resize(ref bandOfCode, count + 1);
            for (int code = 0; code < count; code++)
                bandOfCode[code + 1] = IndexOf(names[code]);
        }

        private int IndexOf(string name)
        {
            // Most bands are one letter, which is quicker to compare than a string.
            for (int band = 0; name is [char letter] && band < bands.Length; band++)
            {
                if (bands[band] is [char other] && other == letter)
                    return band;
            }
            return Array.IndexOf(bands, name);
        }
    }
}
