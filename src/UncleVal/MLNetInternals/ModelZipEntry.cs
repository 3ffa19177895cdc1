using System.Reflection;
using Microsoft.ML;
using Microsoft.ML.Runtime;
using UncleVal.ModelFiles;

namespace UncleVal.MLNetInternals;

/// <summary>
/// Puts a stage into an ML.NET model zip and takes it out again, through ML.NET's internal model contexts.
/// </summary>
internal static class ModelZipEntry
{
    public const string LoaderSignature = "UncleValStage";

    private const string ModelSignature = "UNCLEVAL";

    /// <summary>
    /// The version of ML.NET's header, which has no content of ours. <see cref="StageFile"/> has its own version.
    /// </summary>
    private const uint HeaderVersion = 1;

    private const BindingFlags AnyInstance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    public static void Save(ModelSaveContext context, StageFile file)
    {
        Call(context, "SetVersionInfo", VersionInfo());
        file.Write(
            (name, bytes) =>
                Call(context, "SaveBinaryStream", name, (Action<BinaryWriter>)(writer => writer.Write(bytes)))
        );
    }

    /// <summary>ML.NET calls this by name, with its internal <c>ModelLoadContext</c>.</summary>
    internal static LightCurveTransformer Create(IHostEnvironment host, object context)
    {
        try
        {
            Call(context, "CheckVersionInfo", VersionInfo());
        }
        catch (FormatException e)
        {
            throw new UncleValException(
                $"The model is damaged, or was saved by a newer UncleVal; upgrade UncleVal or train again. {e.Message}",
                e
            );
        }

        return StageLoader.Load(
            host,
            StageFile.Read(name =>
            {
                byte[]? bytes = null;
                Call(
                    context,
                    "TryLoadBinaryStream",
                    name,
                    (Action<BinaryReader>)(reader => bytes = StageFile.ReadBounded(reader.BaseStream, name))
                );
                return bytes;
            })
        );
    }

    private static object VersionInfo()
    {
        MLNetHost.RequireTestedVersion();
        Type type = typeof(IHostEnvironment).Assembly.GetType("Microsoft.ML.VersionInfo")
            ?? throw MLNetHost.Moved("VersionInfo");
        ConstructorInfo constructor = type.GetConstructor([
            typeof(string),
            typeof(uint),
            typeof(uint),
            typeof(uint),
            typeof(string),
            typeof(string),
            typeof(string),
        ]) ?? throw MLNetHost.Moved("VersionInfo constructor");

        // The simple name lets any later version of this assembly load the model.
        string assembly = typeof(ModelZipEntry).Assembly.GetName().Name!;
        return constructor.Invoke([
            ModelSignature,
            HeaderVersion,
            HeaderVersion,
            HeaderVersion,
            assembly,
            LoaderSignature,
            null,
        ]);
    }

    internal static void Call(object target, string name, params object[] arguments)
    {
        MethodInfo method = target
            .GetType()
            .GetMethod(name, AnyInstance, [.. arguments.Select(argument => argument.GetType())])
            ?? throw MLNetHost.Moved($"{target.GetType().Name}.{name}");
        method.Invoke(target, BindingFlags.DoNotWrapExceptions, null, arguments, null);
    }
}
