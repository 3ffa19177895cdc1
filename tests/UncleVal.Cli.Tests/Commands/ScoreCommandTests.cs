using System.Diagnostics;

namespace UncleVal.Cli.Tests.Commands;

public sealed class ScoreCommandTests : ScoringFixture
{
    [Test]
    public void AModelOfOneSurveyBringsAnothersErrorsCloseToTheTruth()
    {
        object?[] rms = DuckDb.Query(
            $"""
            select sqrt(avg(ln(corrected / (reported * u)) ^ 2)), sqrt(avg(ln(u) ^ 2)), count(corrected) from (
                select unnest(s.psfFluxErr_corrected) as corrected, unnest(s.psfFluxErr) as reported,
                    unnest(s.trueU) as u
                from (select objectForcedSource as s from {DuckDb.Quote(
                Unbroken + "/object_lc/dataset/*/*/*.parquet"
            )}))
            """
        )[0];
        Assert.That(rms[0], Is.LessThan((double)rms[1]! / 3));
        Assert.That(rms[2], Is.EqualTo(6000 * 30 * 6));
    }

    [Test]
    public void MistakesGetOneLineAndTheirExitCode()
    {
        Command existing = Command.Run("dotnet", Score(Unbroken));
        Command usage = Command.Run("dotnet", Score(Unbroken, "--suffix", "a b"));
        Assert.That((existing.ExitCode, usage.ExitCode), Is.EqualTo((1, 2)));
        Assert.That(existing.Error, Does.Match(@"\Aerror: .*--overwrite.*\n\z"));
        Assert.That(usage.Error, Does.Match(@"\Aerror: .*suffix.*\n\z"));
    }

    [Test]
    public async Task TwoModelsCorrectBothImagesInOneCopy()
    {
        using var folder = new TempFolder();
        string partition = Directory.GetFiles(Survey, "Npix=*", SearchOption.AllDirectories)[0];
        string difference = Repository.PathOf("tests/fixtures/v1/DefaultForDifference.zip");
        Command ScoreWith(string second) =>
            Tool.Run([
                "score",
                partition,
                "--visits",
                Survey + "/public_parquet/ccd_visit.parquet",
                "--model",
                Model,
                "--model",
                second,
                "--out",
                folder["both.parquet"],
            ]);

        Command twice = ScoreWith(Model);
        Assert.That(twice.ExitCode, Is.EqualTo(2));
        Assert.That(twice.Error, Does.Contain("both for direct"));
        ScoreWith(difference).Succeeded();

        // Parquet.Net shares no code with the writer of the pages or of their statistics.
        await using Parquet.ParquetReader reader = await Parquet.ParquetReader.CreateAsync(folder["both.parquet"]);
        using Parquet.ParquetRowGroupReader group = reader.OpenRowGroupReader(0);
        foreach (string name in (string[])["psfFluxErr_corrected", "psfDiffFluxErr_corrected"])
        {
            Parquet.Schema.DataField field = reader.Schema.DataFields.Single(leaf => leaf.Path.ToList().Contains(name));
            string values = $"select unnest(objectForcedSource.{name}) x from {DuckDb.Quote(folder["both.parquet"])}";
            Assert.That(
                new[] { group.GetStatistics(field)!.MinValue, group.GetStatistics(field)!.MaxValue },
                Is.EqualTo(DuckDb.Query($"select min(x), max(x) from ({values})")[0])
            );
        }
    }

    [Test]
    public void KillsAtRandomMomentsLeaveOnlyFinishedFilesAndResumeToTheSameBytes()
    {
        using var folder = new TempFolder();
        string output = folder["out"];
        string[] partitions =
        [
            .. Directory
                .GetFiles(Unbroken, "Npix=*", SearchOption.AllDirectories)
                .Order()
                .Select(file => output + file[Unbroken.Length..]),
        ];
        var random = new Random(1);
        var counts = new List<int>();
        foreach (string awaited in partitions.Prepend(output + "/_uncleval_unfinished.json").Take(4))
        {
            using Process process = StartUntil(awaited, "dotnet", Score(output, "--resume", "--threads", "1"));
            Thread.Sleep(random.Next(15));
            process.Kill();
            process.WaitForExit();
            counts.Add(AssertOnlyFinishedFiles(output));
        }
        Assert.That(counts[0], Is.LessThan(partitions.Length), "The first kill must interrupt the work.");

        DateTime written = File.GetLastWriteTimeUtc(partitions[0]);
        Assert.That(
            Command.Run("dotnet", Score(output, "--resume")).Succeeded().Output,
            Does.Contain("finished by an earlier run")
        );
        Assert.That(File.GetLastWriteTimeUtc(partitions[0]), Is.EqualTo(written));
        AssertSameAsUnbroken(output);
    }

    [Test]
    public void AFullDiskIsAClearErrorAndCanBeResumed()
    {
        using var folder = new TempFolder();
        Directory.CreateDirectory(folder["disk"]);

        // The small file system exists only in a private namespace, so what it holds is copied out before that ends.
        Command OnSmallDisk(string script, params string[] arguments) =>
            Command.Run(
                Needs.Program("unshare"),
                [
                    "-Urm",
                    "sh",
                    "-c",
                    $"mount -t tmpfs -o size=20m none \"$0/disk\" && {script}",
                    folder.Path,
                    .. arguments,
                ]
            );
        Needs.That(OnSmallDisk("true").ExitCode == 0, "Needs user namespaces, to mount a small file system.");
        Command full = OnSmallDisk(
            """dotnet "$@"; code=$?; cp -r "$0/disk/out" "$0"; exit $code""",
            Score(folder["disk/out"], "--threads", "1")
        );

        Assert.That(full.ExitCode, Is.EqualTo(1));
        Assert.That(full.Error, Does.Match(@"error: '.*Npix.*' cannot be written: No space left on device\. .*\n\z"));
        Assert.That(AssertOnlyFinishedFiles(folder["out"]), Is.InRange(1, 3));
        Command.Run("dotnet", Score(folder["out"], "--resume")).Succeeded();
        AssertSameAsUnbroken(folder["out"]);
    }
}
