using System.Diagnostics;
using System.Globalization;

namespace UncleVal.Cli.Tests.Commands;

public sealed class FetchCommandTests
{
    [TestCase("--out x --cone 1 2 3", "--service")]
    [TestCase("--service S --out x", "either --cone")]
    [TestCase("--service S --out x --cone 1 2 3 --query q", "either --cone")]
    [TestCase("--service S --out x --cone 1 2", "--cone")]
    [TestCase("--service S --out x --cone 1 -95 3", "not on the sky")]
    public void BadUsageExitsWithTwo(string arguments, string message)
    {
        using var tap = new MockTapService();
        Command run = Command.Uncleval([
            "fetch",
            .. arguments.Split(' ').Select(word => word == "S" ? tap.Address : word),
        ]);
        Assert.That((run.ExitCode, tap.Calls.Count()), Is.EqualTo((2, 0)));
        Assert.That(run.Error, Does.Contain(message));
    }

    [Test]
    public void AnInterruptAbortsAndDeletesTheJob()
    {
        string kill = Needs.Program("kill");
        using var folder = new TempFolder();
        using var tap = new MockTapService
        {
            Intercept = request => request.Method == "GET" ? MockTapService.Job("EXECUTING") : null,
        };
        var start = new ProcessStartInfo(
            "dotnet",
            [
                Repository.Program("UncleVal.Cli"),
                "fetch",
                "--service",
                tap.Address,
                "--cone",
                "1",
                "-2",
                "3",
                "--out",
                folder["cone"],
            ]
        )
        {
            RedirectStandardError = true,
            Environment = { ["UNCLEVAL_TAP_TOKEN"] = "made-up" },
        };
        using Process process = Process.Start(start)!;
        Assert.That(SpinWait.SpinUntil(() => tap.Calls.Contains("GET /tap/async/0"), TimeSpan.FromMinutes(2)));

        // A background process inherits an ignored SIGINT; the tool treats SIGTERM alike.
        Command.Run(kill, "-TERM", process.Id.ToString(CultureInfo.InvariantCulture)).Succeeded();
        Assert.That(process.WaitForExit(TimeSpan.FromMinutes(2)));

        Assert.That(process.ExitCode, Is.EqualTo(130));
        Assert.That(
            tap.Calls.TakeLast(2),
            Is.EqualTo(new[] { "POST /tap/async/0/phase ABORT", "DELETE /tap/async/0" })
        );
        Assert.That(
            tap.Service.Requests.Select(request => request.Headers["Authorization"]),
            Is.All.EqualTo("Bearer made-up")
        );
        Assert.That(process.StandardError.ReadToEnd(), Does.Not.Contain("made-up"));
        Assert.That(Directory.GetFileSystemEntries(folder.Path), Is.Empty);
    }
}
