using UncleVal.Layouts;

namespace UncleVal.Writing;

/// <summary>One process's share of a copy, and what it may use for it.</summary>
/// <param name="Tables">Every table of the copy, in the catalog's order.</param>
/// <param name="OwnFiles">Those that this process has yet to write.</param>
/// <param name="Threads">How many threads to use.</param>
/// <param name="MemoryBytes">How much each store of intermediate results holds before it uses the disk.</param>
/// <param name="Progress">Told how far the work has come.</param>
/// <param name="Cancellation">Stops the work.</param>
internal sealed record ScoringWork(
    IReadOnlyList<PlannedTable> Tables,
    IReadOnlyList<CatalogFile> OwnFiles,
    int Threads,
    long MemoryBytes,
    IProgress<WorkProgress>? Progress,
    CancellationToken Cancellation
);
