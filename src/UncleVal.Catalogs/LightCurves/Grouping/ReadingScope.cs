namespace UncleVal.LightCurves.Grouping;

/// <summary>
/// Who is waiting for a view's rows. A cursor takes neither a token nor a progress, and the first row of a flat table
/// comes only after all of it has been grouped, so the code that opens cursors names both here. The scope flows into
/// the tasks that it starts.
/// </summary>
internal sealed class ReadingScope : IDisposable
{
    private static readonly AsyncLocal<ReadingScope?> Innermost = new();

    private readonly ReadingScope? outer = Innermost.Value;

    public ReadingScope(IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        Progress = progress;
        Cancellation = cancellation;
        Innermost.Value = this;
    }

    public static ReadingScope? Current => Innermost.Value;

    public IProgress<WorkProgress>? Progress { get; }

    public CancellationToken Cancellation { get; }

    /// <summary>Called, with the number of parts in all, whenever a cursor starts on a part of a catalog.</summary>
    public Action<int>? OnPartStarted { get; init; }

    public void Dispose() => Innermost.Value = outer;
}
