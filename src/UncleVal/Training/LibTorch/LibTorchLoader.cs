using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using UncleVal.MLNetInternals;

namespace UncleVal.Training.LibTorch;

/// <summary>
/// Loads TorchSharp's native libraries, in applications and scripts and on systems with an old C++ runtime too, or says
/// which package is missing.
/// </summary>
internal static class LibTorchLoader
{
    /// <summary>TorchSharp's own native library, which stands between it and libtorch.</summary>
    public const string Bridge = "libLibTorchSharp.so";

    private static readonly string[] Dependencies = ["libc10.so", "libtorch_cpu.so", "libtorch.so"];
    private static readonly Lazy<bool> Loaded = new(LoadOnce);

    private static Assembly TorchSharpAssembly => typeof(TorchSharp.torch).Assembly;

    public static void Load() => _ = Loaded.Value;

    private static bool LoadOnce()
    {
        TestedVersions.TorchSharp.Require(TestedVersions.Of(TorchSharpAssembly));

        // Left to itself, TorchSharp would print its search, and copy any libtorch that it finds in the NuGet cache.
        if (Find("libtorch_cpu.so", "libtorch_cpu.dylib", "torch_cpu.dll") is null && !TryLoadByName("torch_cpu"))
        {
            throw new UncleValException(
                "Training needs libtorch. Add the NuGet package TorchSharp-cpu to the application or script (or "
                    + "TorchSharp-cuda-linux or TorchSharp-cuda-windows for a GPU). "
                    + "Loading, scoring and a default model with no UncleCalibrateOptions.HiddenSizes do not need it."
            );
        }

        try
        {
            if (OperatingSystem.IsLinux())
                PrepareLinux();
            StartTorch();
            return true;
        }
        catch (Exception e) when (IsLoadFailure(e))
        {
            string cause = e.GetBaseException().Message.Split('\n')[0];
            throw new UncleValException(
                $"libtorch is present but does not load. It must be the version that TorchSharp asks for. {cause}",
                e
            );
        }
    }

    private static bool IsLoadFailure(Exception e) =>
        e is TypeInitializationException or DllNotFoundException or NotSupportedException or BadImageFormatException;

    /// <summary>A separate method, so that no TorchSharp code runs before its native libraries are loaded.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void StartTorch() => TorchSharp.torch.zeros(1).Dispose();

    private static void PrepareLinux()
    {
        if (Find(Bridge) is not { } bridge)
            return;

        // The system gives the bridge whichever libraries of these names are already loaded, wherever they lie.
        foreach (string name in Dependencies)
        {
            if (Find(name) is { } path)
                NativeLibrary.Load(path);
            else if (!TryLoadByName(name))
                return;
        }
        if (NativeLibrary.TryLoad(bridge, out _))
            return;

        // Any other cause than the old C++ runtime is reported in the system's own words.
        byte[] image = File.ReadAllBytes(bridge);
        nint handle = ElfVersions.TryWeakenUnusedMarker(image) ? BridgeCopy.Load(image) : NativeLibrary.Load(bridge);
        NativeLibrary.SetDllImportResolver(TorchSharpAssembly, (name, _, _) => name == "LibTorchSharp" ? handle : 0);
    }

    /// <summary>
    /// This also asks a script's host, which knows the folders of the packages that the script names.
    /// </summary>
    private static bool TryLoadByName(string name) => NativeLibrary.TryLoad(name, TorchSharpAssembly, null, out _);

    private static string? Find(params string[] names) =>
        Folders().SelectMany(folder => names.Select(name => Path.Combine(folder, name))).FirstOrDefault(File.Exists);

    private static IEnumerable<string> Folders()
    {
        string listed = AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "";
        foreach (string folder in listed.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries))
            yield return folder;
        yield return AppContext.BaseDirectory;

        // In a script the application is the interpreter. TorchSharp.dll is then in some build's output, or in its
        // package's folder lib/<framework>.
        if (Path.GetDirectoryName(TorchSharpAssembly.Location) is { Length: > 0 } beside)
        {
            string native = Path.Combine("runtimes", "linux-x64", "native");
            yield return beside;
            yield return Path.Combine(beside, native);
            yield return Path.Combine(beside, "..", "..", native);
        }
    }
}
