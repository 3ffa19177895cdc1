using System.Diagnostics;
using UncleVal.MLNetInternals;

namespace UncleVal.Tests.Training;

/// <summary>Training in hosts other than an ordinary application with a home folder.</summary>
public sealed class HostTests
{
    /// <summary>.ci/packages.sh runs the same script on the packages. Here it gets this build's assemblies.</summary>
    [Test]
    [Long]
    public void AnFSharpScriptTrainsWithNoWritableCache()
    {
        using var folder = new TempFolder();
        string[] assemblies =
        [
            "UncleVal",
            "UncleVal.Runtime",
            "UncleVal.Core",
            "UncleVal.Catalogs",
            "Microsoft.ML.Core",
            "Microsoft.ML.Data",
            "Microsoft.ML.DataView",
            "Microsoft.Data.Analysis",
        ];
        IEnumerable<string> references = assemblies.Select(name =>
            $"#r @\"{Path.Join(AppContext.BaseDirectory, name)}.dll\""
        );
        IEnumerable<string> code = File.ReadLines(Repository.PathOf(".ci/app/fit.fsx"))
            .Where(line => !line.StartsWith("#r", StringComparison.Ordinal));
        File.WriteAllLines(folder["fit.fsx"], references.Concat(code));

        // Not even root can make a folder inside a file.
        var start = new ProcessStartInfo("dotnet", ["fsi", "fit.fsx"]) { WorkingDirectory = folder.Path };
        start.Environment["XDG_CACHE_HOME"] = folder["fit.fsx/cache"];
        start.Environment["TMPDIR"] = Directory.CreateDirectory(folder["tmp"]).FullName;
        Assert.That(
            Command.Run(start).Succeeded().Output,
            Does.Match(@"Width: 1\.[1-9]\d* before, (0\.9|1\.0)\d* after")
        );
        Assert.That(Directory.GetDirectories(folder["tmp"], "uncleval*"), Is.Empty);
    }

    [TestCase("4.0.2")]
    [TestCase("6.1.0")]
    [TestCase("7.0.0-preview.1")]
    [TestCase("6.01.0")]
    public void AnUntestedMLNetIsNamedWithTheTestedOnes(string version) =>
        Assert.That(
            () => TestedVersions.MLNet.Require(version),
            Throws.TypeOf<UncleValException>().With.Message.Contains(version).And.Message.Contains("5.0 or 6.0")
        );

    [Test]
    public void AnUntestedTorchSharpIsRefusedAndAPatchIsNot()
    {
        Assert.That(() => TestedVersions.TorchSharp.Require("0.108.0"), Throws.TypeOf<UncleValException>());
        Assert.That(() => TestedVersions.TorchSharp.Require("0.107.1"), Throws.Nothing);
    }
}
