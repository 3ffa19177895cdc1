using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace UncleVal.Storage;

/// <summary>
/// A new file that appears under its name only when <see cref="Commit"/> is called. Until then it has a hidden
/// temporary name in the same folder, and disposal deletes it. Its bytes reach the disk before its name does, so that
/// even a power cut leaves the old file or the new one.
/// </summary>
internal sealed partial class AtomicFile : IDisposable
{
    /// <summary>How the name of everything unfinished ends.</summary>
    public const string TemporarySuffix = ".uncleval-tmp";

    private readonly bool overwrite;
    private readonly string temporaryPath;
    private bool committed;

    private AtomicFile(string path, bool overwrite)
    {
        Path = path;
        this.overwrite = overwrite;
        temporaryPath = TemporaryPathFor(path);
        CreateFolder(System.IO.Path.GetDirectoryName(temporaryPath)!);

        // The name is always the same, so what a killed run left is cleared away. A live writer holds its lock, and
        // this fails.
        if (File.Exists(temporaryPath))
        {
            File.OpenHandle(temporaryPath, FileMode.Open, FileAccess.Write, FileShare.None, FileOptions.DeleteOnClose)
                .Dispose();
        }

        Stream = new FileStream(temporaryPath, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None);
        Handle = Stream.SafeFileHandle;
    }

    /// <summary>The final name.</summary>
    public string Path { get; }

    /// <summary>Where to write. Leave it open.</summary>
    public FileStream Stream { get; }

    /// <summary>The handle behind <see cref="Stream"/>, for writing at positions instead.</summary>
    public SafeFileHandle Handle { get; }

    /// <summary>Starts a file, creating its folder if need be.</summary>
    public static AtomicFile Create(string path, bool overwrite = false)
    {
        RequireFree(path, overwrite);
        try
        {
            return new AtomicFile(path, overwrite);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw CannotWrite(path, e.Message, e);
        }
    }

    /// <summary>
    /// Writes a whole file. An <see cref="IOException"/> inside <paramref name="write"/> is blamed on the file.
    /// </summary>
    public static void Write(string path, bool overwrite, Action<Stream> write)
    {
        using AtomicFile file = Create(path, overwrite);
        try
        {
            write(file.Stream);
        }
        catch (IOException e)
        {
            throw CannotWrite(path, e.Message, e);
        }
        file.Commit();
    }

    /// <summary>Writes a whole file as UTF-8 without a byte-order mark.</summary>
    public static void WriteText(string path, bool overwrite, string text) =>
        Write(path, overwrite, stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(text)));

    /// <summary>
    /// Fails as <see cref="Create"/> would if the name is taken, for callers that have long work to do first.
    /// </summary>
    public static void RequireFree(string path, bool overwrite)
    {
        if (Directory.Exists(path) || System.IO.Path.EndsInDirectorySeparator(path))
            throw new UncleValException($"'{path}' is a folder. Name a file to write.");
        if (!overwrite && File.Exists(path))
            throw AlreadyExists(path);
    }

    public static string TemporaryPathFor(string path)
    {
        string full = System.IO.Path.TrimEndingDirectorySeparator(System.IO.Path.GetFullPath(path));
        return System.IO.Path.Join(
            System.IO.Path.GetDirectoryName(full),
            "." + System.IO.Path.GetFileName(full) + TemporarySuffix
        );
    }

    public static UncleValException AlreadyExists(string path) =>
        new($"'{path}' already exists. Choose another name, or replace it with the overwrite option.");

    public static UncleValException CannotWrite(string path, string cause, Exception inner) =>
        new(
            $"'{path}' cannot be written: {cause.Split(" : '")[0].TrimEnd('.')}. "
                + "Check the folder's free space and permissions.",
            inner
        )
        {
            Data = { [nameof(CannotWrite)] = true },
        };

    /// <summary>Whether an error is the output's fault rather than the input's.</summary>
    public static bool IsWriteFailure(UncleValException error) => error.Data.Contains(nameof(CannotWrite));

    /// <summary>Creates a folder and those above it, so that they survive a power cut.</summary>
    public static void CreateFolder(string folder)
    {
        if (Directory.Exists(folder))
            return;
        string? parent = System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(folder));
        if (parent is not null)
            CreateFolder(parent);
        Directory.CreateDirectory(folder);
        FlushFolder(parent ?? folder);
    }

    /// <summary>
    /// Waits until the names in a folder are on the disk. Windows has no such call, and a folder that can be written
    /// but not read allows none.
    /// </summary>
    public static void FlushFolder(string folder)
    {
        const int ReadOnly = 0;
        int descriptor = OperatingSystem.IsWindows() ? -1 : Open(folder, ReadOnly);
        if (descriptor < 0)
            return;
        using var handle = new SafeFileHandle(descriptor, ownsHandle: true);
        try
        {
            RandomAccess.FlushToDisk(handle);
        }
        catch (IOException e)
        {
            throw CannotWrite(folder, e.Message, e);
        }
    }

    /// <summary>Writes at a position. Several threads may do so at once.</summary>
    public void WriteAt(long position, ReadOnlySpan<byte> bytes)
    {
        try
        {
            RandomAccess.Write(Handle, bytes, position);
        }
        catch (Exception e) when (e is IOException or ArgumentOutOfRangeException)
        {
            // .NET reports a file that exceeds the file system's or the user's size limit as an
            // ArgumentOutOfRangeException.
            throw CannotWrite(Path, e is IOException ? e.Message : "File too large", e);
        }
    }

    /// <summary>Gives the file its name.</summary>
    public void Commit()
    {
        try
        {
            Stream.Flush(flushToDisk: true);
            Stream.Dispose();
            File.Move(temporaryPath, Path, overwrite);
            committed = true;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw !overwrite && File.Exists(Path) ? AlreadyExists(Path) : CannotWrite(Path, e.Message, e);
        }
        FlushFolder(System.IO.Path.GetDirectoryName(temporaryPath)!);
    }

    public void Dispose()
    {
        if (committed)
            return;
        try
        {
            Stream.Dispose();
        }
        catch (IOException)
        {
            // Closing flushes, which fails again on a full disk. The first failure is the one being reported.
        }
        File.Delete(temporaryPath);
    }

    /// <summary>.NET refuses to open a folder.</summary>
    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);
}
