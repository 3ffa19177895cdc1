using System.Diagnostics;
using System.Reflection;

namespace UncleVal.MLNetInternals;

/// <summary>
/// <c>ml.Model.ConvertToOnnx</c> converts only stages that implement an interface which ML.NET keeps internal. It takes
/// any other stage's output for an input of the graph, and so writes a file that computes nothing, with no error. The
/// only call that such a stage gets from it is <c>Transform</c>, so that is where it has to be recognised.
/// </summary>
internal static class StockOnnxConverter
{
    private const string AssemblyName = "Microsoft.ML.OnnxConverter";

    public static void RefuseIfCalling()
    {
        // Walking the stack is slow, and few applications have the converter at all.
        Assembly? converter = Array.Find(AppDomain.CurrentDomain.GetAssemblies(), loaded =>
            loaded.FullName!.StartsWith(AssemblyName + ",", StringComparison.Ordinal)
        );
        if (converter is null)
            return;

        if (new StackTrace().GetFrames().Any(frame => frame.GetMethod()?.Module.Assembly == converter))
        {
            throw new UncleValException(
                "ml.Model.ConvertToOnnx cannot convert UncleVal's stages. Give the fitted UncleCalibrate stage to "
                    + "ml.Model.ExportOnnx, which writes it as ONNX."
            );
        }
    }
}
