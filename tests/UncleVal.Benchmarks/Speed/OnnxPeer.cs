using Microsoft.ML.OnnxRuntime;
using UncleVal.Exporting;
using UncleVal.Onnx;
using UncleVal.Photometry;

namespace UncleVal.Benchmarks.Speed;

/// <summary>
/// ONNX Runtime on one thread, with every graph optimisation, its input already packed and its output preallocated.
/// </summary>
internal sealed class OnnxPeer : IDisposable
{
    private readonly InferenceSession session;
    private readonly float[] matrix;
    private readonly float[] u;
    private readonly int width;

    public OnnxPeer(UncleCalibrateTransformer model, IMeasurements measurements)
    {
        RuntimeTelemetry.TurnOff();
        using var options = new SessionOptions
        {
            IntraOpNumThreads = 1,
            GraphOptimizationLevel = GraphOptimizationLevel.ORT_ENABLE_ALL,
        };
        session = new InferenceSession(OnnxExport.Bytes(model.Trained), options);

        string[] columns = OnnxExport.Columns(model.Trained.Spec);
        string[] bands = [.. model.Trained.Spec.Bands];
        width = columns.Length + bands.Length;
        matrix = new float[measurements.Count * width];
        u = new float[measurements.Count];
        for (int row = 0; row < u.Length; row++)
        {
            for (int column = 0; column < columns.Length; column++)
                matrix[(row * width) + column] = measurements.Values(columns[column])[row];
            matrix[
                (row * width) + columns.Length + Array.IndexOf(bands, measurements.BandNames[measurements.Bands[row]])
            ] = 1;
        }
    }

    public void Dispose() => session.Dispose();

    /// <summary>Scores the first rows, in batches of a size that divides their number.</summary>
    public float[] Run(int count, int batch)
    {
        using var options = new RunOptions();
        OrtMemoryInfo cpu = OrtMemoryInfo.DefaultInstance;
        for (int start = 0; start < count; start += batch)
        {
            using var input = OrtValue.CreateTensorValueFromMemory(
                cpu,
                matrix.AsMemory(start * width, batch * width),
                [batch, width]
            );
            using var output = OrtValue.CreateTensorValueFromMemory(cpu, u.AsMemory(start, batch), [batch, 1]);
            session.Run(options, [OnnxInterface.Input], [input], [OnnxInterface.Output], [output]);
        }
        return u;
    }
}
