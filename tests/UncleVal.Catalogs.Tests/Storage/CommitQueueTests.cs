using UncleVal.Storage;

namespace UncleVal.Catalogs.Tests.Storage;

public sealed class CommitQueueTests
{
    [Test]
    public void EveryFileHasItsNameWhenTheQueueIsFinished()
    {
        using var folder = new TempFolder();
        string[] paths = [.. Enumerable.Range(0, 7).Select(number => folder[$"{number}"])];
        using var commits = new CommitQueue(maxPending: 2);

        Array.ForEach(paths, path => commits.Add(AtomicFile.Create(path)));
        commits.Finish();

        Assert.That(Directory.GetFiles(folder.Path), Is.EquivalentTo(paths));
    }

    [Test]
    public void AFailureIsReportedHoweverFullTheQueueIs([Values(0, 2)] int maxPending)
    {
        using var folder = new TempFolder();
        using var commits = new CommitQueue(maxPending);
        AtomicFile late = AtomicFile.Create(folder["taken"]);
        File.WriteAllText(folder["taken"], "mine");
        void Commit()
        {
            commits.Add(late);
            commits.Finish();
        }

        Assert.That(Commit, Throws.TypeOf<UncleValException>().With.Message.Contains("already exists"));
        Assert.That(Directory.GetFiles(folder.Path).Select(File.ReadAllText), Is.EqualTo(new[] { "mine" }));
    }
}
