using BenchmarkDotNet.Attributes;
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Exporting;
using UncleVal.Photometry;

namespace UncleVal.Benchmarks.Speed;

/// <summary>From raw values in memory to u, on one thread. Times are for one measurement.</summary>
public class KernelBenchmarks : IDisposable
{
    /// <summary>The classic network is given only the first of the measurements, since it is slow.</summary>
    private const int Objects = 512, Count = Objects * 6 * 30, ClassicCount = Count / 10;

    private readonly float[] u = new float[Count];
    private readonly Columns columns;
    private readonly IDataView scored;
    private readonly OnnxPeer same, classic;

    public KernelBenchmarks()
    {
        var ml = new MLContext(seed: 1);
        List<SyntheticCurve> curves = new SyntheticSurvey { Objects = Objects, Seed = 2 }.Generate();
        columns = new Columns(curves, OnnxExport.Columns(Models.Classic.Trained.Spec));
        scored = Models.Default.Transform(ml.Data.Cache(ml.Data.LoadFromEnumerable(curves)));
        (same, classic) = (new OnnxPeer(Models.Default, columns), new OnnxPeer(Models.Classic, columns));

        Kernel();
        float[] transformed = [.. scored.GetColumn<float[]>(LightCurveColumns.U).SelectMany(curve => curve)];
        if (!u.SequenceEqual(transformed) || !u.Zip(same.Run(Count, 1024)).All(pair => Math.Abs((pair.First / pair.Second) - 1) < 1e-4))
            throw new InvalidOperationException("The kernel, Transform and ONNX Runtime do not compute the same u.");
    }

    /// <summary>BenchmarkDotNet makes the instances, so the models wait here.</summary>
    internal static (UncleCalibrateTransformer Default, UncleCalibrateTransformer Classic) Models { get; set; }

    [Benchmark(OperationsPerInvoke = Count)]
    public int Kernel() => Models.Default.Model.Evaluate(columns, u, []);

    [Benchmark(OperationsPerInvoke = Count)]
    public long Transform() => Cursors.CountValues(scored.GetRowCursor([scored.Schema[LightCurveColumns.U]]), LightCurveColumns.U);

    [Benchmark(OperationsPerInvoke = Count)]
    [Arguments(256)]
    [Arguments(1024)]
    [Arguments(9216)]
    public float[] OnnxSame(int batch) => same.Run(Count, batch);

    [Benchmark(OperationsPerInvoke = ClassicCount)]
    [Arguments(256)]
    [Arguments(1024)]
    public float[] OnnxClassic(int batch) => classic.Run(ClassicCount, batch);

    public void Dispose()
    {
        same.Dispose();
        classic.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>The curves' measurements, one after another.</summary>
    private sealed class Columns(List<SyntheticCurve> curves, string[] names) : IMeasurements
    {
        private static readonly string[] Rubin = ["u", "g", "r", "i", "z", "y"];

        private readonly int[] bands = [.. curves.SelectMany(curve => curve.Flux.Select(_ => Array.IndexOf(Rubin, curve.Band)))];
        private readonly Dictionary<string, float[]> values = names.ToDictionary(name => name, name => curves.SelectMany(curve =>
            typeof(SyntheticCurve).GetProperty(name)!.GetValue(curve) is var value && value is float one
                ? curve.Flux.Select(_ => one)
                : (float[])value!).ToArray());

        public int Count => bands.Length;

        public IReadOnlyList<string> BandNames => Rubin;

        public ReadOnlySpan<int> Bands => bands;

        public ReadOnlySpan<float> Values(string column) => values[column];
    }
}
