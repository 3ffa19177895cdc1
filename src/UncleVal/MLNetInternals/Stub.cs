// Not part of UncleVal.dll: see Stub.targets.
namespace Microsoft.ML;

public delegate void SignatureLoadModel();

[System.AttributeUsage(System.AttributeTargets.Assembly, AllowMultiple = true)]
public sealed class LoadableClassAttribute : System.Attribute
{
    public LoadableClassAttribute(
        System.Type instType,
        System.Type loaderType,
        System.Type? argType,
        System.Type sigType,
        string userName,
        params string[] loadNames
    ) { }
}
