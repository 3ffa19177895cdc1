using TorchSharp;

namespace UncleVal.Training.LibTorch;

/// <summary>
/// Keeps libtorch to one thread, on the calling thread, for as long as more would not pay: a small model's operations
/// are over before a second thread has woken, and the ranks of a cluster have a core each. It also makes results
/// independent of the core count.
/// </summary>
internal sealed class TorchThreads : IDisposable
{
    private const int LargeModel = 20_000;

    /// <summary>
    /// Read once, because the setting also becomes the default of threads that start while another Fit has it changed.
    /// </summary>
    private static readonly int Original = torch.get_num_threads();

    private static readonly Lock Gate = new();

    public TorchThreads(int parameterCount, Cluster? cluster) =>
        Set(parameterCount < LargeModel || cluster is not null ? 1 : Original);

    public void Dispose() => Set(Original);

    private static void Set(int threads)
    {
        // Reading the count makes libtorch initialise this thread now. A later initialisation would overwrite the
        // setting.
        lock (Gate)
        {
            if (torch.get_num_threads() != threads)
                torch.set_num_threads(threads);
        }
    }
}
