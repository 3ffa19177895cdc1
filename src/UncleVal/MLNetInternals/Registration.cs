extern alias MLNetStub;

using System.Runtime.CompilerServices;
using UncleVal;
using UncleVal.MLNetInternals;

[assembly: IgnoresAccessChecksTo("Microsoft.ML.Core")]
[assembly: MLNetStub::Microsoft.ML.LoadableClass(
    typeof(LightCurveTransformer),
    typeof(ModelZipEntry),
    null,
    typeof(MLNetStub::Microsoft.ML.SignatureLoadModel),
    "UncleVal",
    ModelZipEntry.LoaderSignature
)]

namespace System.Runtime.CompilerServices;

/// <summary>
/// The runtime knows this attribute by its name, and lets this assembly use the named one's internals.
/// </summary>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
internal sealed class IgnoresAccessChecksToAttribute(string assemblyName) : Attribute
{
    public string AssemblyName => assemblyName;
}
