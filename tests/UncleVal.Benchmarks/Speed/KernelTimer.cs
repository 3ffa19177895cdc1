using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace UncleVal.Benchmarks.Speed;

/// <summary>Times <see cref="KernelBenchmarks"/> with BenchmarkDotNet.</summary>
internal static class KernelTimer
{
    private const int Rounds = 7;

    /// <summary>
    /// Each method's time in nanoseconds, in its quickest round and with its quickest argument. On a shared machine a
    /// kernel's speed halves for seconds at a time, so a median over rounds would be one speed or the other by chance.
    /// </summary>
    public static Dictionary<string, double> Nanoseconds()
    {
        using var folder = new TempFolder();
        Job job = Job
            .Default.WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(TimeInterval.FromMilliseconds(100))
            .WithWarmupCount(2)
            .WithIterationCount(3)
            .WithEvaluateOverhead(false);
        var log = new AccumulationLogger();
        ManualConfig config = ManualConfig.CreateEmpty().AddJob(job).AddLogger(log).WithArtifactsPath(folder.Path);

        List<BenchmarkReport> reports = [];
        for (int round = 0; round < Rounds; round++)
            reports.AddRange(BenchmarkRunner.Run<KernelBenchmarks>(config).Reports);
        if (reports.Count == 0 || reports.Exists(report => report.ResultStatistics is null))
            throw new InvalidOperationException(log.GetLog());

        return reports
            .GroupBy(report => report.BenchmarkCase.Descriptor.WorkloadMethod.Name)
            .ToDictionary(method => method.Key, method => method.Min(report => report.ResultStatistics!.Median));
    }
}
