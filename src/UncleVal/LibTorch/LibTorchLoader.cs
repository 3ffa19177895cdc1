using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using UncleVal.Storage;

namespace UncleVal.LibTorch;

/// <summary>
/// Loads TorchSharp's native libraries, on systems with an old C++ runtime too, or says which package is missing.
/// </summary>
internal static class LibTorchLoader
{
    private const string Bridge = "libLibTorchSharp.so";

    private static readonly string[] Dependencies = ["libc10.so", "libtorch_cpu.so", "libtorch.so"];
    private static readonly Lazy<bool> Loaded = new(LoadOnce);

    public static void Load() => _ = Loaded.Value;

    private static bool LoadOnce()
    {
        // Left to itself, TorchSharp would print its search, and copy any libtorch that it finds in the NuGet cache.
        if (
            Find("libtorch_cpu.so", "libtorch_cpu.dylib", "torch_cpu.dll") is null
            && !NativeLibrary.TryLoad("torch_cpu", typeof(LibTorchLoader).Assembly, null, out _)
        )
        {
            throw new UncleValException(
                "Training needs libtorch. Add the NuGet package TorchSharp-cpu to the application (or "
                    + "TorchSharp-cuda-linux or "
                    + "TorchSharp-cuda-windows for a GPU). Loading and scoring a model do not need it."
            );
        }

        try
        {
            if (OperatingSystem.IsLinux())
                PrepareLinux();
            StartTorch();
            return true;
        }
        catch (Exception e)
            when (e
                    is TypeInitializationException
                        or DllNotFoundException
                        or NotSupportedException
                        or BadImageFormatException
            )
        {
            string cause = e.GetBaseException().Message.Split('\n')[0];
            throw new UncleValException(
                $"libtorch is present but does not load. It must be the version that TorchSharp asks for. {cause}",
                e
            );
        }
    }

    /// <summary>Apart, so that nothing of TorchSharp's runs before its libraries are in place.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void StartTorch() => TorchSharp.torch.zeros(1).Dispose();

    private static void PrepareLinux()
    {
        if (Find(Bridge) is not { } bridge || Find("libtorch_cpu.so") is null)
            return;
        foreach (string? library in Dependencies.Select(name => Find(name)))
        {
            if (library is not null)
                NativeLibrary.Load(library);
        }
        if (NativeLibrary.TryLoad(bridge, out _))
            return;

        byte[] image = File.ReadAllBytes(bridge);
        if (!ElfVersions.TryWeakenUnusedMarker(image))
            NativeLibrary.Load(bridge);
        nint handle = LoadCopy(image);
        NativeLibrary.SetDllImportResolver(typeof(TorchSharp.torch).Assembly, (name, _, _) =>
            name == "LibTorchSharp" ? handle : 0
        );
    }

    /// <summary>
    /// Loads the image from the user's cache or, where that is read-only or forbids execution, from the application's
    /// folder.
    /// </summary>
    private static nint LoadCopy(byte[] image)
    {
        string home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        string? cache =
            Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } set ? set
            : home == "" ? null
            : Path.Combine(home, ".cache");
        string folder = Path.Combine("uncleval-libtorch", Convert.ToHexStringLower(SHA256.HashData(image))[..16]);
        Exception? failure = null;
        foreach (
            string path in new[] { cache, AppContext.BaseDirectory }
                .OfType<string>()
                .Select(root => Path.Combine(root, folder, Bridge))
        )
        {
            try
            {
                if (!File.Exists(path) || !File.ReadAllBytes(path).AsSpan().SequenceEqual(image))
                    Replace(path, image);
                return NativeLibrary.Load(path);
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException or DllNotFoundException)
            {
                failure ??= e;
            }
        }
        throw new UncleValException(
            $"TorchSharp needs an adjusted copy of {Bridge} on this system, which cannot be stored or loaded: "
                + $"{failure!.Message} "
                + "Set XDG_CACHE_HOME to a folder that you can write to.",
            failure
        );
    }

    /// <summary>Many ranks may do this at once, so each has its own temporary name.</summary>
    private static void Replace(string path, byte[] image)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        string temporary = $"{path}.{Guid.NewGuid():N}{AtomicFile.TemporarySuffix}";
        File.WriteAllBytes(temporary, image);
        File.Move(temporary, path, overwrite: true);
    }

    private static string? Find(params string[] names)
    {
        string listed = AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "";
        string[] folders =
        [
            .. listed.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries),
            AppContext.BaseDirectory,
        ];
        return folders
            .SelectMany(folder => names.Select(name => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);
    }
}
