namespace UncleVal.Cli.Tests.Commands;

/// <summary>Types into a real shell on a terminal, in which <c>uncleval</c> only records its arguments.</summary>
public class CompletionCommandTests
{
    private static readonly (string Typed, string Completed)[] Lines =
    [
        ("eval\t", "evaluate"),
        ("train curves.c\t", "train curves.csv"),
        ("train x --overw\t", "train x --overwrite"),
        ("train x --image dif\t", "train x --image difference"),
        ("train x --loss marg\t", "train x --loss marginal-likelihood"),
        ("score x --model best\t", "score x --model best.zip"),
    ];

    [TestCase("bash", "--norc", "")]
    [TestCase("zsh", "-f", "autoload -U compinit; compinit -u -D")]
    [TestCase("fish", "--private", "")]
    public void TabCompletesCommandsOptionsChoicesAndFiles(string shell, string plainStart, string setUp)
    {
        Needs.Program(shell);
        Needs.Program("script");
        using var folder = new TempFolder();
        File.WriteAllText(folder["completion"], Command.Uncleval("completion", shell).Succeeded().Output);
        File.WriteAllText(folder["curves.csv"], "");
        File.WriteAllText(folder["best.zip"], "");
        File.WriteAllText(folder["uncleval"], "#!/bin/sh\necho \"$@\" >> calls\n");

        // Without this folder, fish would start a background job to read the manual pages.
        Directory.CreateDirectory(folder[".local/share/fish/generated_completions"]);
        IEnumerable<string> typed = Lines.Select(line => "uncleval " + line.Typed);
        File.WriteAllLines(folder["keys"], [setUp, "source ./completion", .. typed, "exit"]);

        string session =
            "cd \"$0\" && chmod +x uncleval && env -i HOME=\"$0\" PATH=\"$0:$PATH\" TERM=xterm "
            + $"script -qec '{shell} {plainStart} -i' /dev/null < keys";
        Command.Run("sh", "-c", session, folder.Path).Succeeded();

        Assert.That(File.ReadLines(folder["calls"]), Is.EqualTo(Lines.Select(line => line.Completed)));
    }
}
