using System.Runtime.InteropServices;
using System.Security.Cryptography;
using UncleVal.Storage;

namespace UncleVal.Training.LibTorch;

/// <summary>Loads an adjusted copy of TorchSharp's native library, which has to be a file for that.</summary>
internal static class BridgeCopy
{
    /// <summary>Any of the places may be missing or read-only, or forbid execution, as is common on clusters.</summary>
    public static nint Load(byte[] image)
    {
        Func<nint>[] attempts =
        [
            () => LoadKept(image, UserCache()),
            () => LoadTemporary(image),
            () => LoadKept(image, AppContext.BaseDirectory),
        ];
        Exception? firstFailure = null;
        foreach (Func<nint> attempt in attempts)
        {
            try
            {
                return attempt();
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException or DllNotFoundException)
            {
                firstFailure ??= e;
            }
        }
        throw new UncleValException(
            $"TorchSharp needs an adjusted copy of {LibTorchLoader.Bridge} on this system, which cannot be stored or "
                + $"loaded: {firstFailure!.Message} Set XDG_CACHE_HOME to a folder that you can write to.",
            firstFailure
        );
    }

    private static string UserCache()
    {
        if (Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } cache)
            return cache;
        string home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        return home == ""
            ? throw new DirectoryNotFoundException("There is no home folder.")
            : Path.Combine(home, ".cache");
    }

    private static nint LoadKept(byte[] image, string root)
    {
        string folder = Path.Combine(root, "uncleval-libtorch", Convert.ToHexStringLower(SHA256.HashData(image))[..16]);
        string path = Path.Combine(folder, LibTorchLoader.Bridge);
        if (!File.Exists(path) || !File.ReadAllBytes(path).AsSpan().SequenceEqual(image))
        {
            // Many ranks may do this at once, so each has its own temporary name.
            string temporary = $"{path}.{Guid.NewGuid():N}{AtomicFile.TemporarySuffix}";
            Directory.CreateDirectory(folder);
            File.WriteAllBytes(temporary, image);
            File.Move(temporary, path, overwrite: true);
        }
        return NativeLibrary.Load(path);
    }

    /// <summary>Only this user can enter the folder, and a loaded library outlives its file.</summary>
    private static nint LoadTemporary(byte[] image)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("uncleval-libtorch-");
        try
        {
            string path = Path.Combine(folder.FullName, LibTorchLoader.Bridge);
            File.WriteAllBytes(path, image);
            return NativeLibrary.Load(path);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
