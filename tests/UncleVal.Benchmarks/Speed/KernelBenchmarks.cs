using BenchmarkDotNet.Attributes;
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Exporting;

namespace UncleVal.Benchmarks.Speed;

/// <summary>From raw values in memory to u, on one thread. Times are for one measurement.</summary>
public class KernelBenchmarks : IDisposable
{
    /// <summary>The classic network is given only the first of the measurements, since it is slow.</summary>
    private const int Objects = 512;
    private const int Count = Objects * 6 * 30;
    private const int ClassicCount = Count / 10;

    private readonly float[] u = new float[Count];
    private readonly ColumnarCurves columns;
    private readonly IDataView scored;
    private readonly IDataView scoredFromCache;
    private readonly OnnxPeer same;
    private readonly OnnxPeer classic;

    public KernelBenchmarks()
    {
        var ml = new MLContext(seed: 1);
        List<SyntheticCurve> curves = new SyntheticSurvey { Objects = Objects, Seed = 2 }.Generate();
        columns = new ColumnarCurves(curves, OnnxExport.Columns(Models.Classic.Trained.Spec));
        scored = Models.Default.Transform(columns);
        scoredFromCache = Models.Default.Transform(ml.Data.Cache(ml.Data.LoadFromEnumerable(curves)));
        same = new OnnxPeer(Models.Default, columns);
        classic = new OnnxPeer(Models.Classic, columns);

        Kernel();
        float[] transformed = [.. scored.GetColumn<float[]>(LightCurveColumns.U).SelectMany(curve => curve)];
        if (
            !u.SequenceEqual(transformed)
            || !u.Zip(same.Run(Count, 1024)).All(pair => Math.Abs((pair.First / pair.Second) - 1) < 1e-4)
        )
        {
            throw new InvalidOperationException("The kernel, Transform and ONNX Runtime do not compute the same u.");
        }
    }

    /// <summary>BenchmarkDotNet makes the instances, so the models wait here.</summary>
    internal static (UncleCalibrateTransformer Default, UncleCalibrateTransformer Classic) Models { get; set; }

    [Benchmark(OperationsPerInvoke = Count)]
    public int Kernel() => Models.Default.Model.Evaluate(columns, u, []);

    [Benchmark(OperationsPerInvoke = Count)]
    public long Transform() => ReadU(scored);

    [Benchmark(OperationsPerInvoke = Count)]
    public long TransformCache() => ReadU(scoredFromCache);

    [Benchmark(OperationsPerInvoke = Count)]
    [Arguments(3072)]
    [Arguments(9216)]
    [Arguments(30720)]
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

    private static long ReadU(IDataView view) =>
        Cursors.CountValues(view.GetRowCursor([view.Schema[LightCurveColumns.U]]), LightCurveColumns.U);
}
