using System.Runtime.InteropServices;
using Microsoft.ML;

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
    public void RunningOutOfMemoryIsOneMessageWhoeverReportsIt()
    {
        Exception managed = Assert.Throws<OutOfMemoryException>(() => GC.KeepAlive(new byte[int.MaxValue]))!;
        Exception native = new SEHException("DefaultCPUAllocator: can't allocate memory: you tried to allocate");
        Exception[] reports = [managed, native, new UncleValException("The file is damaged.", managed)];
        Assert.That(reports.Select(e => Failure.Of(e).Message), Is.All.StartsWith("Out of memory."));
        Assert.That(Failure.Of(new UncleValException("'out of memory.csv' is empty.")).Message, Does.EndWith("empty."));
    }
}
