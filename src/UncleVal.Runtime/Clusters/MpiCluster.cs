using System.Diagnostics;
using System.Runtime.InteropServices;

namespace UncleVal.Clusters;

/// <summary>MPI_COMM_WORLD, through the ABI that MPICH, Intel MPI and Cray MPICH share.</summary>
internal sealed unsafe partial class MpiCluster : Cluster
{
    public const string LibraryVariable = "UNCLEVAL_MPI_LIBRARY";

    // The ABI's handles and constants.
    private const int World = 0x44000000;
    private const int ByteType = 0x4c00010d;
    private const int DoubleType = 0x4c00080b;
    private const int SumOperation = 0x58000003;
    private const int ThreadSerialized = 2;
    private const nint InPlace = -1;
    private const nint IgnoreStatus = 1;

    private static readonly TimeSpan EagerWait = TimeSpan.FromMilliseconds(5);
    private static readonly TimeSpan OutputGrace = TimeSpan.FromMilliseconds(300);

    private readonly Lock gate = new();
    private readonly nint library;
    private bool left;

    public MpiCluster(Launcher launcher)
    {
        library = Load(launcher);
        int provided;
        int rank;
        int size;
        Check(
            ((delegate* unmanaged<void*, void*, int, int*, int>)Export("MPI_Init_thread"))(
                null,
                null,
                ThreadSerialized,
                &provided
            )
        );
        AppDomain.CurrentDomain.ProcessExit += (_, _) => AbortUnlessLeft();
        Check(((delegate* unmanaged<int, int*, int>)Export("MPI_Comm_rank"))(World, &rank));
        Check(((delegate* unmanaged<int, int*, int>)Export("MPI_Comm_size"))(World, &size));
        Rank = rank;
        Size = size;
        if (size < launcher.MinSize)
            throw launcher.Unusable("the MPI library does not see the others");
    }

    public override int Rank { get; }

    public override int Size { get; }

    public override void Leave()
    {
        lock (gate)
        {
            if (left)
                return;
            Sum([0]);
            left = true;
            Check(((delegate* unmanaged<int>)Export("MPI_Finalize"))());
        }
    }

    internal override void Sum(Span<double> values)
    {
        lock (gate)
        {
            var allReduce = (delegate* unmanaged<nint, void*, int, int, int, int, int*, int>)Collective(
                "MPI_Iallreduce"
            );
            int request;
            fixed (double* buffer = values)
                Wait(allReduce(InPlace, buffer, values.Length, DoubleType, SumOperation, World, &request), &request);
        }
    }

    internal override byte[][] Exchange(ReadOnlySpan<byte> message)
    {
        lock (gate)
        {
            double[] lengths = new double[Size];
            lengths[Rank] = message.Length;
            Sum(lengths);

            int[] counts = [.. lengths.Select(length => (int)length)];
            int[] starts = new int[Size + 1];
            for (int rank = 0; rank < Size; rank++)
                starts[rank + 1] = checked(starts[rank] + counts[rank]);
            byte[] all = new byte[starts[Size]];
            message.CopyTo(all.AsSpan(starts[Rank]));

            var allGather = (delegate* unmanaged<nint, int, int, void*, int*, int*, int, int, int*, int>)Collective(
                "MPI_Iallgatherv"
            );
            int request;
            fixed (byte* buffer = all)
            fixed (
                int* countsPointer = counts,
                    startsPointer = starts
            )
            {
                Wait(
                    allGather(InPlace, 0, ByteType, buffer, countsPointer, startsPointer, ByteType, World, &request),
                    &request
                );
            }

            return [.. Enumerable.Range(0, Size).Select(rank => all[starts[rank]..starts[rank + 1]])];
        }
    }

    private static nint Load(Launcher launcher)
    {
        if (launcher.IsOpenMpi)
            throw launcher.Unusable("the launcher is Open MPI's, whose library has another ABI");

        // UCX, which MPICH may load, would rewrite the C library's mmap while the runtime's other threads are calling
        // it, and now and then crash the process. A value that the user has set is kept.
        if (OperatingSystem.IsLinux())
            _ = SetNativeVariable("UCX_MEM_EVENTS", "no", overwrite: 0);

        string[] names = Environment.GetEnvironmentVariable(LibraryVariable) is { Length: > 0 } chosen
            ? [chosen]
            : ["libmpi.so.12", "libmpich.so.12", "libmpi.12.dylib"];
        foreach (string name in names)
        {
            // Old versions of Open MPI have the same file name.
            if (
                NativeLibrary.TryLoad(name, out nint library)
                && NativeLibrary.TryGetExport(library, "MPI_Iallreduce", out _)
                && !NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out _)
            )
            {
                return library;
            }
        }
        throw launcher.Unusable(
            $"no MPI library with the MPICH ABI could be loaded (tried {string.Join(", ", names)})"
        );
    }

    /// <summary>Native libraries do not see the variables that .NET's own API sets.</summary>
    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetNativeVariable(string name, string value, int overwrite);

    private static void Check(int status)
    {
        if (status != 0)
        {
            throw new UncleValException(
                $"MPI failed with error code {status}. See the launcher's output for the cause."
            );
        }
    }

    private nint Export(string name) => NativeLibrary.GetExport(library, name);

    private nint Collective(string name) =>
        left ? throw new InvalidOperationException("This process has left the cluster.") : Export(name);

    /// <summary>
    /// MPI's blocking calls spin, which starves the ranks that still have work on the same cores. This sleeps instead.
    /// </summary>
    private void Wait(int status, int* request)
    {
        Check(status);
        var test = (delegate* unmanaged<int*, int*, nint, int>)Export("MPI_Test");
        long start = Stopwatch.GetTimestamp();
        while (true)
        {
            int finished;
            Check(test(request, &finished, IgnoreStatus));
            if (finished != 0)
                return;
            Thread.Sleep(Stopwatch.GetElapsedTime(start) < EagerWait ? 0 : 1);
        }
    }

    private void AbortUnlessLeft()
    {
        if (left)
            return;

        // The launcher kills its processes at once, and may drop an error message that it has not yet passed on.
        Thread.Sleep(OutputGrace);
        _ = ((delegate* unmanaged<int, int, int>)Export("MPI_Abort"))(
            World,
            Environment.ExitCode == 0 ? 1 : Environment.ExitCode
        );
    }
}
