using System.Diagnostics;

namespace UncleVal.Cli.Tests.Commands;

/// <summary>
/// A simulated survey of four partitions, a model of it, and the result of scoring it in one unbroken process.
/// </summary>
public abstract class ScoringFixture
{
    private static readonly TimeSpan Timeout = TimeSpan.FromMinutes(2);
    private static readonly Lazy<TempFolder> Shared = new(() =>
    {
        var folder = new TempFolder();
        AppDomain.CurrentDomain.ProcessExit += (_, _) => folder.Dispose();
        Tool.Run("simulate", "--out", folder["small"], "--objects", "300", "--epochs", "10").Succeeded();
        Tool.Run("train", folder["small"], "--out", folder["model.zip"], "--seed", "1").Succeeded();
        Tool.Run("simulate", "--out", folder["survey"], "--objects", "6000", "--epochs", "30", "--seed", "2")
            .Succeeded();
        Tool.Run("score", folder["survey"], "--model", folder["model.zip"], "--out", folder["unbroken"]).Succeeded();
        return folder;
    });

    protected static string Survey => Shared.Value["survey"];

    protected static string Model => Shared.Value["model.zip"];

    protected static string Unbroken => Shared.Value["unbroken"];

    /// <summary>The words after "dotnet" that score the survey.</summary>
    protected static string[] Score(string output, params string[] options) =>
        [Repository.Program("UncleVal.Cli"), "score", Survey, "--model", Model, "--out", output, .. options];

    /// <summary>Starts a program, and returns as soon as a file exists or the program has ended.</summary>
    protected static Process StartUntil(string file, string program, string[] arguments)
    {
        Process process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        Assert.That(SpinWait.SpinUntil(() => File.Exists(file) || process.HasExited, Timeout));
        return process;
    }

    /// <summary>
    /// Checks that every file under a final name is the unbroken run's, and returns how many there are.
    /// </summary>
    protected static int AssertOnlyFinishedFiles(string output)
    {
        string[] finished =
        [
            .. Files(output)
                .Where(file =>
                    !file.EndsWith(".uncleval-tmp", StringComparison.Ordinal) && file != "_uncleval_unfinished.json"
                ),
        ];
        foreach (string file in finished)
        {
            Assert.That(
                File.ReadAllBytes(Path.Join(output, file))
                    .AsSpan()
                    .SequenceEqual(File.ReadAllBytes(Path.Join(Unbroken, file))),
                file
            );
        }

        return finished.Length;
    }

    protected static void AssertSameAsUnbroken(string output)
    {
        Assert.That(Files(output), Is.EquivalentTo(Files(Unbroken)));
        AssertOnlyFinishedFiles(output);
    }

    private static string[] Files(string root) =>
        [
            .. Directory
                .GetFiles(root, "*", SearchOption.AllDirectories)
                .Select(file => Path.GetRelativePath(root, file)),
        ];
}
