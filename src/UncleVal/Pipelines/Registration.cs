extern alias MLNetStub;

using Microsoft.ML.Runtime;
using UncleVal;
using UncleVal.MLNetInternals;
using UncleVal.ModelFiles;
using UncleVal.Pipelines;

[assembly: MLNetStub::Microsoft.ML.LoadableClass(
    typeof(LightCurveTransformer),
    typeof(Registration),
    null,
    typeof(MLNetStub::Microsoft.ML.SignatureLoadModel),
    "UncleVal",
    ModelZipEntry.LoaderSignature
)]

namespace UncleVal.Pipelines;

/// <summary>The loader that <c>Model.Load</c> finds through the attribute above.</summary>
internal static class Registration
{
    /// <summary>ML.NET calls this by name, with its internal <c>ModelLoadContext</c>.</summary>
    internal static LightCurveTransformer Create(IHostEnvironment host, object context)
    {
        ModelZipEntry.CheckHeader(context);
        byte[]? ReadPart(string name) =>
            ModelZipEntry.ReadPart(context, name, stream => StageFile.ReadBounded(stream, name));
        return StageLoader.Load(host, StageFile.Read(ReadPart));
    }
}
