using System.Diagnostics.CodeAnalysis;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;
using UncleVal.Exporting;

namespace UncleVal.Onnx;

/// <summary>
/// An ONNX Runtime session for a network from a float matrix to u, or to u and s. Any number of threads may run it.
/// </summary>
[SuppressMessage(
    "Design",
    "CA1001",
    Justification = "Finalizers free the session: a PredictionEngine would dispose a model that others share."
)]
internal sealed class OnnxNetwork
{
    /// <summary>The classic network's activations for this many rows fit the second-level cache.</summary>
    private const int LargeModelRows = 256;

    /// <summary>A small model spends its time on starting each node, unless it is given many rows at once.</summary>
    private const int SmallModelRows = 4096;

    /// <summary>
    /// The default model's file is about ten kilobytes, and the classic network's nearly a megabyte.
    /// </summary>
    private const int MaxSmallModelBytes = 100_000;

    private const int MaxFixedRows = 65_536;
    private const int MaxInputs = 1024;

    private readonly InferenceSession session;
    private readonly RunOptions runOptions = new();
    private readonly bool hasFixedRows;

    static OnnxNetwork() => RuntimeTelemetry.TurnOff();

    /// <param name="bytes">The model, which must refer to no other file.</param>
    public OnnxNetwork(byte[] bytes)
    {
        // Callers already run a batch on each core.
        using var options = new SessionOptions
        {
            IntraOpNumThreads = 1,
            LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL,
        };
        options.AddSessionConfigEntry("session.load_model_format", "ONNX");
        Bytes = bytes;
        session = Checked(() => new InferenceSession(bytes, options));
        if (
            session.InputMetadata.Values.ToArray()
                is not [{ IsTensor: true, ElementDataType: TensorElementType.Float } input]
            || input.Dimensions is not [int rows and <= MaxFixedRows, int columns and > 0 and <= MaxInputs]
            || session.OutputMetadata.Values.ToArray()
                is not [{ IsTensor: true, ElementDataType: TensorElementType.Float }]
        )
        {
            throw WrongInterface();
        }

        int blockRows = bytes.Length <= MaxSmallModelBytes ? SmallModelRows : LargeModelRows;
        hasFixedRows = rows > 0;
        MaxRows = hasFixedRows ? rows : blockRows;
        Inputs = columns;

        // An output's declared shape may be symbolic, so the network is asked.
        using IDisposableReadOnlyCollection<OrtValue> probe = Infer(
            [.. Enumerable.Repeat(1f, MaxRows * Inputs)],
            MaxRows
        );
        long values = probe[0].GetTensorTypeAndShape().ElementCount;
        Outputs =
            values == MaxRows ? 1
            : values == 2L * MaxRows ? 2
            : throw WrongInterface();
    }

    public byte[] Bytes { get; }

    public int Inputs { get; }

    public int Outputs { get; }

    /// <summary>The most rows that <see cref="Run"/> takes.</summary>
    public int MaxRows { get; }

    public IReadOnlyDictionary<string, string> Metadata => session.ModelMetadata.CustomMetadataMap;

    /// <param name="matrix">
    /// Room for <see cref="MaxRows"/> rows, of which the first <c>u.Length</c> are filled.
    /// </param>
    /// <param name="u">Gets the first output.</param>
    /// <param name="shift">Gets the second, if there is one.</param>
    public void Run(float[] matrix, Span<float> u, Span<float> shift)
    {
        int rows = hasFixedRows ? MaxRows : u.Length;
        using IDisposableReadOnlyCollection<OrtValue> results = Infer(matrix, rows);
        ReadOnlySpan<float> output = results[0].GetTensorDataAsSpan<float>();
        if (output.Length != rows * Outputs)
            throw WrongInterface();
        for (int i = 0; i < u.Length; i++)
            u[i] = output[i * Outputs];
        for (int i = 0; i < shift.Length; i++)
            shift[i] = output[(i * Outputs) + 1];
    }

    private static UncleValException WrongInterface() =>
        new(
            $"The ONNX model is not an error model, which has one float '{OnnxInterface.Input}' of [measurements, "
                + "inputs] and one float "
                + $"'{OnnxInterface.Output}' of u, or of u and s, for each measurement. "
                + "Name a model that uncle-val or ExportOnnx() wrote."
        );

    private static T Checked<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (OnnxRuntimeException e)
        {
            throw new UncleValException(
                $"ONNX Runtime cannot run the model ({e.Message.ReplaceLineEndings(" ").TrimEnd('.', ' ')}). "
                    + "Copy or export it again.",
                e
            );
        }
    }

    private IDisposableReadOnlyCollection<OrtValue> Infer(float[] matrix, int rows)
    {
        using var input = OrtValue.CreateTensorValueFromMemory(
            OrtMemoryInfo.DefaultInstance,
            matrix.AsMemory(0, rows * Inputs),
            [rows, Inputs]
        );
        return Checked(() => session.Run(runOptions, session.InputNames, [input], session.OutputNames));
    }
}
