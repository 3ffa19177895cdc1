using System.Globalization;
using UncleVal.Clusters;
using UncleVal.Layouts;
using UncleVal.LightCurves.Measurements;
using UncleVal.Storage;
using UncleVal.Tables;
using UncleVal.Writing.Columns;
using MemoryMarshal = System.Runtime.InteropServices.MemoryMarshal;

namespace UncleVal.Writing;

/// <summary>One process's part in writing a scored copy of a catalog.</summary>
internal sealed class CatalogScorer : IDisposable
{
    private const string Stage = "Scoring";

    /// <summary>The owner of a file that an earlier run finished, in place of a rank.</summary>
    private const long AlreadyFinished = -1;

    private readonly IReadOnlyList<ScoringModel> models;
    private readonly ScoringOptions options;
    private readonly IProgress<WorkProgress>? progress;
    private readonly CancellationToken cancellation;
    private readonly Catalog catalog;
    private readonly Cluster? cluster;
    private readonly TableScorer tables;
    private readonly FileScorer scorer;
    private readonly ScoringTally tally = new();

    /// <param name="models">Models whose catalogs have the same files.</param>
    /// <param name="options">How to write.</param>
    /// <param name="progress">Told how far the work has come.</param>
    /// <param name="cancellation">Stops the work.</param>
    public CatalogScorer(
        IReadOnlyList<ScoringModel> models,
        ScoringOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellation
    )
    {
        this.models = models;
        this.options = options;
        this.progress = progress;
        this.cancellation = cancellation;
        catalog = models[0].Catalog;
        cluster = catalog.Options.Cluster;
        tables = new TableScorer(models, options);
        scorer = new FileScorer(catalog, tables, cancellation);
    }

    private int Rank => cluster?.Rank ?? 0;

    /// <summary>Whether a file's name gives a format that can be written.</summary>
    public static bool IsOutputName(string path) =>
        Path.GetExtension(path).ToLowerInvariant() is ".parquet" or ".parq" or ".pq" or ".csv";

    public ScoringSummary WriteTo(string output)
    {
        RequireFittingName(output);
        return catalog.Layout.Kind == LayoutKind.File ? WriteFile(output) : WriteFolder(output);
    }

    public void Dispose() => tables.Dispose();

    private void RequireFittingName(string output)
    {
        CatalogLayout layout = catalog.Layout;
        if (output.Contains("://", StringComparison.Ordinal))
            throw new ArgumentException($"'{output}' is an address. Write to a local path, and upload the result.");
        if (layout.Kind == LayoutKind.File && !IsOutputName(output))
            throw new ArgumentException($"'{output}' must end in .parquet or .csv, since the input is one file.");
        if (layout.Kind != LayoutKind.File && FileScorer.IsCsv(output))
        {
            throw new ArgumentException(
                $"'{output}' names one CSV file, but the copy of '{catalog.Name}' is a folder. Name a folder."
            );
        }
    }

    private static bool HaveSameBytes(string first, string second)
    {
        using FileStream a = File.OpenRead(first);
        using FileStream b = File.OpenRead(second);
        if (a.Length != b.Length)
            return false;
        byte[] left = new byte[1 << 20];
        byte[] right = new byte[1 << 20];
        while (a.Read(left) is > 0 and int count)
        {
            b.ReadExactly(right, 0, count);
            if (!left.AsSpan(0, count).SequenceEqual(right.AsSpan(0, count)))
                return false;
        }
        return true;
    }

    private ScoringSummary WriteFile(string output)
    {
        if (Rank > 0)
            return Summarize(0, 0);
        var table = new PlannedTable(catalog.Files[0], output);
        new InputFiles(catalog, [table]).RequireApartFrom(output);
        (PlannedTable, long)[] Work(string target) =>
            [(table with { Target = target }, catalog.Layout.Storage.Length(table.Input.Path))];
        if (options.Overwrite || !options.Resume || !File.Exists(output))
        {
            Score([table], Work(output), "", options.Overwrite);
            return Summarize(1, 0);
        }

        // A single file has no manifest. To check that it is the result of this model and input, score again and
        // compare.
        string trial = AtomicFile.TemporaryPathFor(output) + Path.GetExtension(output);
        Score([table], Work(trial), "", overwrite: true);
        bool isSame = HaveSameBytes(trial, output);
        File.Delete(trial);
        return isSame
            ? Summarize(1, 0)
            : throw new UncleValException(
                $"'{output}' cannot be resumed: it came from a different model, a changed input or other options. "
                    + "Replace it with ScoringOptions.Overwrite."
            );
    }

    private ScoringSummary WriteFolder(string output)
    {
        var plan = new CopyPlan(catalog, scorer, output, cancellation);
        long[] sizes = [];
        using ScoredFolder? folder = Rank == 0 ? Begin(output, plan, out sizes) : null;
        try
        {
            // Rank 0 alone looks at the folder, and tells the others each table's size and owner.
            long[] sizesThenOwners = folder is null
                ? []
                : [.. sizes.AsSpan(0, plan.Tables.Count), .. ShareOut(plan, sizes, folder)];
            if (cluster is not null)
            {
                sizesThenOwners = MemoryMarshal
                    .Cast<byte, long>(cluster.Exchange(MemoryMarshal.AsBytes(sizesThenOwners.AsSpan()))[0])
                    .ToArray();
            }

            int count = plan.Tables.Count;
            (PlannedTable Table, long Size)[] own =
            [
                .. Enumerable
                    .Range(0, count)
                    .Where(i => sizesThenOwners[count + i] == Rank)
                    .Select(i => (plan.Tables[i], sizesThenOwners[i])),
            ];
            Score(plan.Tables, [.. own.OrderByDescending(work => work.Size)], output, overwrite: true);
            ScoringSummary summary = Summarize(
                own.Length,
                Rank == 0 ? sizesThenOwners.AsSpan(count).Count(AlreadyFinished) : 0
            );
            if (folder is not null)
            {
                plan.Extras.ForEach(extra => extra.Write(Path.Join(output, extra.Target)));
                folder.Complete();
            }

            // No rank returns before the catalog is whole.
            cluster?.Sum([0]);
            return summary;
        }
        catch (UncleValException e) when (cluster is null && IsBadInput(e))
        {
            // A full disk or a lost connection can be resumed. Bad input cannot, since mending it changes the input.
            folder!.RollBack();
            throw;
        }
    }

    private bool IsBadInput(UncleValException error) =>
        catalog.Layout.Storage is LocalStorage
        && !AtomicFile.IsWriteFailure(error)
        && error.InnerException is EndOfStreamException or not (IOException or UnauthorizedAccessException);

    private ScoredFolder Begin(string output, CopyPlan plan, out long[] sizes)
    {
        var inputs = new InputFiles(catalog, plan.Tables);
        inputs.RequireApartFrom(output);
        string?[] fingerprints = [.. models.Select(model => model.Fingerprint())];
        var manifest = new ScoringManifest(
            fingerprints.Contains(null) ? null : string.Join(' ', fingerprints),
            Settings(),
            inputs.Stamps(out sizes),
            [.. plan.Targets]
        );
        return new ScoredFolder(output, manifest, options);
    }

    private Dictionary<string, string> Settings()
    {
        CatalogOptions reading = catalog.Options;
        var settings = new Dictionary<string, string>
        {
            [ScoringManifest.NewColumnsSetting] = string.Join(' ', scorer.Added.Select(column => column.FullName)),
            ["image"] = catalog.Image == ImageKind.Difference ? "difference" : "direct",
            ["bands"] = string.Join(' ', reading.Bands?.Order(StringComparer.Ordinal).ToArray() ?? []),
            ["region"] = reading.Region?.ToString() ?? "",
            ["columns"] = string.Join(
                ' ',
                reading.Columns.Select(pair => $"{pair.Key}={pair.Value}").Order(StringComparer.Ordinal)
            ),
            ["match radius"] = reading.MatchRadiusArcsec?.ToString(CultureInfo.InvariantCulture) ?? "",
            ["detector centers"] = Path.GetFileName(reading.DetectorCenters) ?? "",
            ["survey"] = reading.Survey ?? "",
            ["flux unit"] = reading.FluxUnit ?? "",
            ["zero point"] = reading.ZeroPoint?.ToString(CultureInfo.InvariantCulture) ?? "",
        };

        // The cuts decide which measurements enter the fit of a curve's trends. They do not change a corrected error.
        if (models.Any(model => model.Curves is not null))
        {
            settings["flags"] = reading.Flags is null ? "" : $"[{string.Join(' ', reading.Flags)}]";
            settings["require object properties"] = reading.RequireObjectProperties ? "yes" : "";
        }
        return settings;
    }

    /// <summary>Assigns the unfinished tables to ranks, balanced by size.</summary>
    private long[] ShareOut(CopyPlan plan, long[] sizes, ScoredFolder folder)
    {
        bool[] isFinished = [.. plan.Tables.Select(table => folder.Holds(table.Target))];
        int[] owners = Shares.BySize(
            [.. isFinished.Select((finished, i) => finished ? 0.0 : sizes[i])],
            cluster?.Size ?? 1
        );
        return [.. owners.Select((owner, i) => isFinished[i] ? AlreadyFinished : owner)];
    }

    /// <summary>Scores some of the tables side by side, in the order of <paramref name="work"/>.</summary>
    private void Score(List<PlannedTable> all, (PlannedTable Table, long Size)[] work, string folder, bool overwrite)
    {
        int threads = options.Threads ?? Environment.ProcessorCount;
        CatalogFile[] ownFiles = [.. work.Select(item => item.Table.Input)];
        tables.Begin(new ScoringWork(all, ownFiles, threads, options.MemoryBytes, progress, cancellation));

        long[] remaining = new long[work.Length + 1];
        for (int i = work.Length - 1; i >= 0; i--)
            remaining[i] = remaining[i + 1] + work[i].Size;

        long done = 0;
        var inOrder = new Lock();
        void Report(long bytes)
        {
            lock (inOrder)
                progress?.Report(new WorkProgress(Stage, done += bytes, remaining[0]) { Unit = "bytes" });
        }

        Report(0);
        using var commits = new CommitQueue(maxPending: threads);
        Workers.For(work.Length, threads, i =>
        {
            cancellation.ThrowIfCancellationRequested();
            (PlannedTable table, long size) = work[i];

            // A file gets threads in proportion to its share of the remaining bytes, so that a large or last file keeps
            // all cores busy.
            int own = (int)Math.Clamp(threads * (double)size / Math.Max(1, remaining[i]), 1, threads);
            long reported = 0;
            scorer.Score(
                table.Input,
                Path.Join(folder, table.Target),
                overwrite,
                own,
                table.IsMargin ? new ScoringTally() : tally,
                commits,
                share =>
                {
                    Interlocked.Add(ref reported, (long)(share * size));
                    Report((long)(share * size));
                }
            );
            Report(size - reported);
        });
        commits.Finish();
    }

    private ScoringSummary Summarize(int scored, int resumed) =>
        tally.Summarize(cluster, [.. scorer.Added.Select(column => column.FullName)], scored, resumed);
}
