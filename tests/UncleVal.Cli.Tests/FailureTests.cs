using System.Diagnostics;
using Microsoft.ML;
using UncleVal.Cli.Output;

namespace UncleVal.Cli.Tests;

public class FailureTests
{
    [Test]
    public void ARefusedOptionIsBadUsageEvenInAWrapper()
    {
        var options = new TapOptions { MaxRows = 1 };
        Exception refusal = Assert.Catch(() => new MLContext().Data.FetchQuery("", "SELECT", "a.csv", options));
        Assert.That(
            Failure.Of(new AggregateException(refusal)),
            Is.EqualTo(new Failure(2, "The row limit, --max-rows, must be at least 2."))
        );
    }

    [Test]
    public void AWrongCallIsABug()
    {
        Exception tooShort = Assert.Throws<ArgumentException>(() =>
            new int[2]
                .AsSpan()
                .CopyTo(new int[1])
        );
        Exception noContext = Assert.Catch<ArgumentException>(() =>
            UncleValFetchExtensions.FetchQuery(null!, "", "", "")
        )!;
        Exception[] bugs = [tooShort, noContext];
        Assert.That(bugs.Select(e => Failure.Of(e).ExitCode), Is.All.EqualTo(70));
    }

    [Test]
    public void ARunWithTooLittleMemoryEndsWithOneMessageAndNoOutput()
    {
        using var folder = new TempFolder();
        string[] arguments = [Repository.Program("UncleVal.Cli"), "simulate", "--out", folder["survey"]];
        var start = new ProcessStartInfo("dotnet", [.. arguments, "--objects", "6000"]);
        start.Environment["DOTNET_GCHeapHardLimit"] = "0x800000";
        Command run = Command.Run(start);

        Assert.That(run.Error, Does.Match(@"\A(Simulating.*\n)?error: Out of memory.*\n\z"));
        Assert.That(run.ExitCode, Is.EqualTo(1));
        Assert.That(Directory.GetFileSystemEntries(folder.Path), Is.Empty);
    }

    [TestCase("train", "Allow the job more, or hold less at once (--cone, --bands, --max-measurements).")]
    [TestCase("simulate", "Allow the job more.")]
    public void RunningOutOfMemoryNamesOnlyTheCommandsOwnOptions(string name, string advice)
    {
        System.CommandLine.Command command = Runner.Parse([name]).CommandResult.Command;
        Assert.That(Failure.Of(new InsufficientMemoryException(), command).Message, Does.EndWith(advice));
    }

    [Test]
    public void RunningOutOfMemoryIsOneMessageWhoeverReportsIt()
    {
        Exception managed = Assert.Throws<OutOfMemoryException>(() => GC.KeepAlive(new byte[int.MaxValue]))!;
        Exception native = new InvalidOperationException(
            "DefaultCPUAllocator: can't allocate memory: you tried to allocate"
        );
        Exception[] reports =
        [
            managed,
            new AggregateException(native, native),
            new UncleValException("Damaged.", managed),
        ];
        Assert.That(reports.Select(e => Failure.Of(e).Message), Is.All.StartsWith("Out of memory."));
        Assert.That(Failure.Of(new UncleValException("'out of memory.csv' is empty.")).Message, Does.EndWith("empty."));
    }
}
