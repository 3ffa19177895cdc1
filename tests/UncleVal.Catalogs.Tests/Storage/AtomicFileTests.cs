using UncleVal.Storage;

namespace UncleVal.Catalogs.Tests.Storage;

public sealed class AtomicFileTests
{
    [Test]
    public void AFileAppearsOnlyWhenCommitted()
    {
        using var folder = new TempFolder();
        using (AtomicFile file = AtomicFile.Create(folder["new/a.txt"]))
        {
            file.Stream.Write("abc"u8);
            Assert.That(File.Exists(folder["new/a.txt"]), Is.False);
            file.Commit();
        }
        Assert.That(Directory.GetFiles(folder["new"]).Select(File.ReadAllText), Is.EqualTo(new[] { "abc" }));
    }

    [Test]
    public void AFailureKeepsTheOldFileAndLeavesNothingElse()
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder["a"], "old");
        Assert.That(
            () => AtomicFile.Write(folder["a"], overwrite: true, _ => throw new IOException("No space left on device")),
            Throws.TypeOf<UncleValException>().With.Message.Contains(folder["a"]).And.Message.Contains("No space")
        );
        Assert.That(Directory.GetFiles(folder.Path).Select(File.ReadAllText), Is.EqualTo(new[] { "old" }));
    }

    [Test]
    public void NothingIsOverwrittenUnlessAsked()
    {
        using var folder = new TempFolder();
        using (AtomicFile late = AtomicFile.Create(folder["a"]))
        {
            File.WriteAllText(folder["a"], "old");
            Assert.That(late.Commit, Throws.TypeOf<UncleValException>().With.Message.Contains("overwrite option"));
        }
        Assert.That(() => AtomicFile.Create(folder["a"]), Throws.TypeOf<UncleValException>());
        Assert.That(File.ReadAllText(folder["a"]), Is.EqualTo("old"));

        AtomicFile.WriteText(folder["a"], overwrite: true, "new");
        Assert.That(File.ReadAllText(folder["a"]), Is.EqualTo("new"));
    }

    [Test]
    public void WhatAKilledRunLeftIsClearedButALiveWriterIsNotDisturbed()
    {
        using var folder = new TempFolder();
        File.WriteAllText(AtomicFile.TemporaryPathFor(folder["a"]), "left over");
        using AtomicFile live = AtomicFile.Create(folder["a"]);
        live.Stream.Write("live"u8);
        Assert.That(() => AtomicFile.Create(folder["a"]), Throws.TypeOf<UncleValException>());
        live.Commit();
        Assert.That(Directory.GetFiles(folder.Path).Select(File.ReadAllText), Is.EqualTo(new[] { "live" }));
    }
}
