using UncleVal.Formats.Parquet.Splicing;
using UncleVal.Layouts;
using UncleVal.Storage;

namespace UncleVal.Writing;

/// <summary>
/// An output folder while it is being filled. A file under its final name is finished, so the manifest is written once,
/// at the start, and only renamed at the end. Only files that a manifest lists are ever moved or deleted.
/// </summary>
internal sealed class ScoredFolder : IDisposable
{
    private const string Finished = "_uncleval_scoring.json";
    private const string Unfinished = CatalogLayout.UnfinishedMarker;

    /// <summary>Where an output that is being overwritten waits, until its successor is complete.</summary>
    private const string Replaced = ".uncleval-replaced";

    private readonly string root;
    private readonly ScoringManifest manifest;
    private readonly bool existed;
    private readonly bool isResumed;

    /// <summary>The open manifest, whose lock keeps a second run out.</summary>
    private readonly FileStream lockedManifest;

    public ScoredFolder(string root, ScoringManifest manifest, ScoringOptions options)
    {
        this.root = root;
        this.manifest = manifest;
        existed = Directory.Exists(root);
        RequireUsable(root, options);
        string? found = ManifestIn(root);
        if (found is not null)
            isResumed = TakeOver(found, options);
        if (!isResumed)
            manifest.Write(At(Unfinished), overwrite: false);
        lockedManifest = OpenLocked(ManifestIn(root)!);
    }

    /// <summary>
    /// Whether an earlier run finished this file. Its ending is checked, because a disk that ignores flushes can leave
    /// it cut short.
    /// </summary>
    public bool Holds(string target)
    {
        if (!isResumed || !File.Exists(At(target)))
            return false;
        using FileStream file = File.OpenRead(At(target));
        ReadOnlySpan<byte> ending = FileScorer.IsCsv(target) ? "\n"u8 : ParquetFormat.Magic;
        Span<byte> last = stackalloc byte[ending.Length];
        file.Position = Math.Max(0, file.Length - last.Length);
        return file.Read(last) == last.Length && last.SequenceEqual(ending);
    }

    /// <summary>
    /// Marks the folder as complete. Every new file is on the disk by now, so the output that it replaces can be
    /// deleted.
    /// </summary>
    public void Complete()
    {
        if (Directory.Exists(At(Replaced)))
            Directory.Delete(At(Replaced), recursive: true);
        lockedManifest.Dispose();
        if (File.Exists(At(Unfinished)))
            File.Move(At(Unfinished), At(Finished), overwrite: true);
        AtomicFile.FlushFolder(root);
    }

    /// <summary>Puts things back as they were before this run, unless it was carrying on from another.</summary>
    public void RollBack()
    {
        lockedManifest.Dispose();
        if (isResumed)
            return;
        Delete([.. manifest.Files, Unfinished]);
        if (Directory.Exists(At(Replaced)))
        {
            string[] earlier = Directory.GetFiles(At(Replaced), "*", SearchOption.AllDirectories);
            Move(earlier.Select(file => Path.GetRelativePath(At(Replaced), file)), At(Replaced), root);
            Directory.Delete(At(Replaced), recursive: true);
        }
        if (!existed && AtomicFolder.IsVacant(root))
            Directory.Delete(root, recursive: true);
    }

    public void Dispose() => lockedManifest.Dispose();

    /// <summary>
    /// Refuses a folder that scoring did not create, and one from an earlier run unless Resume or Overwrite is set.
    /// </summary>
    private static void RequireUsable(string root, ScoringOptions options)
    {
        string? found = ManifestIn(root);
        if (found is null && !AtomicFolder.IsVacant(root) && !Directory.Exists(Path.Join(root, Replaced)))
        {
            throw new UncleValException(
                $"'{root}' already exists and is not a scored catalog, so it is never overwritten. "
                    + "Name a new or empty folder."
            );
        }
        if (found is null || options.Resume || options.Overwrite)
            return;
        throw found == Finished
            ? AtomicFile.AlreadyExists(root)
            : new UncleValException(
                $"'{root}' already exists and is unfinished. "
                    + "Carry on with ScoringOptions.Resume, or start afresh with ScoringOptions.Overwrite."
            );
    }

    private static string? ManifestIn(string root) =>
        Array.Find([Unfinished, Finished], name => File.Exists(Path.Join(root, name)));

    private static void Move(IEnumerable<string> files, string from, string to)
    {
        var folders = new HashSet<string>();
        foreach (string file in files.Where(file => File.Exists(Path.Join(from, file))))
        {
            string folder = Path.GetDirectoryName(Path.Join(to, file))!;
            if (folders.Add(folder))
                AtomicFile.CreateFolder(folder);
            File.Move(Path.Join(from, file), Path.Join(to, file), overwrite: true);
        }
        foreach (string folder in folders)
            AtomicFile.FlushFolder(folder);
    }

    private string At(string relative) => Path.Join(root, relative);

    /// <summary>
    /// Decides what becomes of an earlier run's files, and says whether this run carries on from them.
    /// </summary>
    private bool TakeOver(string name, ScoringOptions options)
    {
        ScoringManifest earlier;
        using (FileStream stream = OpenLocked(name))
            earlier = ScoringManifest.Read(stream, At(name));
        string? difference = manifest.DifferenceFrom(earlier);
        bool isSameWork = options.Resume && difference is null;
        if (!isSameWork && !options.Overwrite)
        {
            throw new UncleValException(
                $"'{root}' cannot be resumed: {difference}. "
                    + "Start afresh with ScoringOptions.Overwrite, or choose another folder."
            );
        }
        if (manifest.Files.Except(earlier.Files).FirstOrDefault(file => Path.Exists(At(file))) is { } foreign)
        {
            throw new UncleValException(
                $"'{At(foreign)}' was not written by scoring, so it is never overwritten. "
                    + "Move it away, or choose another folder."
            );
        }
        if (isSameWork && manifest.HasColumnsOf(earlier))
        {
            // An earlier release planned fewer files around the same tables.
            if (!manifest.Files.SequenceEqual(earlier.Files))
                manifest.Write(At(name), overwrite: true);
            return true;
        }

        // What marks the folder as a catalog goes first, and the manifest last.
        string[] files = [.. earlier.Files.Reverse(), name];
        if (name == Finished)
            Move(files, root, At(Replaced));
        Delete(files);
        return false;
    }

    private FileStream OpenLocked(string name)
    {
        try
        {
            return new FileStream(At(name), FileMode.Open, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException e)
        {
            throw new UncleValException(
                $"'{root}' is being written by another run. Wait for it to end, or choose another folder.",
                e
            );
        }
    }

    /// <summary>Deletes files, what a killed run left of them, and the folders that this empties.</summary>
    private void Delete(string[] files)
    {
        foreach (string file in files.Select(At).Where(File.Exists))
            File.Delete(file);

        var folders = new HashSet<string>();
        foreach (string file in files)
        {
            string? folder = file;
            while ((folder = Path.GetDirectoryName(folder)) is not null)
                folders.Add(folder);
        }

        // A folder can be empty only after those inside it have gone.
        foreach (string folder in folders.OrderByDescending(folder => folder.Length))
        {
            if (!Directory.Exists(At(folder)))
                continue;
            Array.ForEach(Directory.GetFiles(At(folder), ".*" + AtomicFile.TemporarySuffix), File.Delete);
            if (folder.Length > 0 && !Directory.EnumerateFileSystemEntries(At(folder)).Any())
                Directory.Delete(At(folder));
        }
    }
}
