using System.Reflection;
using Microsoft.ML;
using Microsoft.ML.Runtime;

namespace UncleVal.MLNetInternals;

/// <summary>
/// Puts a stage into an ML.NET model zip and takes it out again, through ML.NET's internal model contexts.
/// </summary>
internal static class ModelZipEntry
{
    public const string LoaderSignature = "UncleValStage";

    private const string ModelSignature = "UNCLEVAL";

    /// <summary>
    /// The version of ML.NET's header, which has no content of ours. A stage's file has its own version.
    /// </summary>
    private const uint HeaderVersion = 1;

    private const BindingFlags AnyInstance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>Writes the header, and returns the action that stores each named part.</summary>
    public static Action<string, byte[]> OpenToSave(ModelSaveContext context)
    {
        Call(context, "SetVersionInfo", VersionInfo());
        return (name, bytes) =>
        {
            Action<BinaryWriter> write = writer => writer.Write(bytes);
            Call(context, "SaveBinaryStream", name, write);
        };
    }

    /// <summary>Checks the header in a <c>ModelLoadContext</c>, which is internal to ML.NET.</summary>
    public static void CheckHeader(object context)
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
    }

    /// <summary>Reads one named part from a <c>ModelLoadContext</c>. Returns null if there is no such part.</summary>
    public static byte[]? ReadPart(object context, string name, Func<Stream, byte[]> readStream)
    {
        byte[]? bytes = null;
        Action<BinaryReader> read = reader => bytes = readStream(reader.BaseStream);
        Call(context, "TryLoadBinaryStream", name, read);
        return bytes;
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
