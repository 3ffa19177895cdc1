using System.Numerics;
using System.Runtime.CompilerServices;
using UncleVal.Expressions;
using UncleVal.Photometry;

namespace UncleVal.Models;

/// <summary>A trained model as managed vector code, from raw columns to u.</summary>
internal sealed class CompiledModel : IErrorModel
{
    private static readonly ConditionalWeakTable<CompiledModel, Worker>.CreateValueCallback NewWorker = model => new Worker(model);

    [ThreadStatic]
    private static ConditionalWeakTable<CompiledModel, Worker>? workers;

    private readonly VectorProgram program;
    private readonly string[] columns;
    private readonly int[] inputOfColumn;
    private readonly int bandInput;

    public CompiledModel(Model model, int? vectorBits = null)
    {
        Bands = model.Spec.Bands;
        ShiftsFlux = model.Formula.Shift is not null;

        // Zero times a value is NaN exactly when the value is not finite; the logarithm extends that to errors ≤ 0.
        Expr invalid = (Expr.Input(LightCurveColumns.Flux) + model.Inputs.Err.Log() + Expr.Input(LightCurveColumns.Band)) * 0;
        Expr missing = model.Spec.Features.Select(feature => feature.Column)
            .Concat(model.Spec.Image == ImageKind.Difference ? [LightCurveColumns.ScienceFlux] : [])
            .Except([LightCurveColumns.Flux, LightCurveColumns.FluxErr])
            .Aggregate((Expr)0, (sum, column) => Expr.Input(column).MultiplyAdd(0, sum));
        program = new VectorProgram([model.Formula.U + invalid, missing, .. model.Formula.Shift is { } s ? [s + invalid] : Array.Empty<Expr>()], vectorBits);

        List<string> inputs = [.. program.Inputs];
        bandInput = inputs.IndexOf(LightCurveColumns.Band);
        columns = [.. inputs.Where(name => name != LightCurveColumns.Band).Select(string.Intern)];
        inputOfColumn = [.. columns.Select(name => inputs.IndexOf(name))];
    }

    public IReadOnlyList<string> Columns => columns;

    public IReadOnlyList<string> Bands { get; }

    public bool ShiftsFlux { get; }

    public int Evaluate(IMeasurements measurements, Span<float> u, Span<float> shift) =>
        (workers ??= []).GetValue(this, NewWorker).Evaluate(measurements, u, shift);

    /// <summary>One thread's state.</summary>
    private sealed class Worker(CompiledModel model)
    {
        private readonly VectorProgram.Frame frame = new(model.program);
        private readonly Dictionary<string, float> bandIndices = model.Bands.Index().ToDictionary(band => band.Item, band => (float)band.Index);
        private float[] bandOfCode = [float.NaN];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public int Evaluate(IMeasurements measurements, Span<float> u, Span<float> shift)
        {
            MapBands(measurements.BandNames);
            ReadOnlySpan<int> codes = measurements.Bands;
            int filled = 0, total = measurements.Count;
            for (int start = 0; start < total; start += VectorProgram.Tile)
            {
                int count = Math.Min(VectorProgram.Tile, total - start);
                for (int i = 0; i < model.columns.Length; i++)
                    measurements.Values(model.columns[i]).Slice(start, count).CopyTo(frame.Input(model.inputOfColumn[i]));
                WriteBands(codes.Slice(start, count), frame.Input(model.bandInput));

                frame.Run(count);
                frame.Output(0)[..count].CopyTo(u[start..]);
                filled += CountNaN(frame.Output(1), count);
                if (model.ShiftsFlux)
                    frame.Output(2)[..count].CopyTo(shift[start..]);
            }
            return filled;
        }

        private static int CountNaN(ReadOnlySpan<float> tile, int count)
        {
            Vector<int> found = default;
            for (int start = 0; start < count; start += Vector<float>.Count)
            {
                Vector<int> inRange = Vector.LessThan(Vector<int>.Indices, new Vector<int>(count - start));
                found -= Vector.AsVectorInt32(Vector.IsNaN(new Vector<float>(tile[start..]))) & inRange;
            }
            return Vector.Sum(found);
        }

        private void WriteBands(ReadOnlySpan<int> codes, Span<float> target)
        {
            float[] map = bandOfCode;
            if (!codes.ContainsAnyExcept(codes[0]))
            {
                target.Fill(map[codes[0] + 1]);
                return;
            }
            for (int i = 0; i < codes.Length; i++)
                target[i] = map[codes[i] + 1];
        }

        private void MapBands(IReadOnlyList<string> names)
        {
            if (bandOfCode.Length <= names.Count)
                Array.Resize(ref bandOfCode, names.Count + 1);
            for (int code = 0; code < names.Count; code++)
                bandOfCode[code + 1] = bandIndices.TryGetValue(names[code], out float index) ? index : float.NaN;
        }
    }
}
