using System.Diagnostics;

namespace UncleVal.Cli.Tests.Commands;

/// <summary>A small field in magnitudes whose visits each have a zero point, and a simulated survey.</summary>
public abstract class DetrendAndVariablesFixture : IDisposable
{
    protected const int Stars = 200;

    /// <summary>The one star of the field that varies.</summary>
    protected const long Variable = 1_000_000;

    /// <summary>The one star of the field that has only two measurements.</summary>
    protected const long ShortCurve = 1_000_001;

    protected TempFolder Folder { get; } = new();

    /// <summary>A HATS collection with systematics and variables.</summary>
    protected string Survey => Folder["survey"];

    [OneTimeSetUp]
    public void WriteCatalogs()
    {
        List<string> lines = ["id,band,mjd,mag,mag_err,note"];
        foreach (FieldCurve star in new SyntheticField { Stars = Stars, Visits = 30 }.Generate())
        {
            int count = star.ObjectId == ShortCurve ? 2 : star.Flux.Length;
            lines.AddRange(Enumerable.Range(0, count).Select(night => LineOf(star, night)));
        }
        File.WriteAllLines(Folder["field.csv"], lines);
        DuckDb.Query($"copy (from {Sql("field.csv")}) to {Sql("field.parquet")}");

        string[] options = "--objects 600 --epochs 10 --systematics 1 --variables 0.02".Split(' ');
        Tool.Run(["simulate", "--out", Survey, .. options]).Succeeded();
    }

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static Command RunOnTwoRanks(params string[] arguments) =>
        Command.Run(
            Needs.Program("mpiexec.hydra"),
            ["-n", "2", "dotnet", Repository.Program("UncleVal.Cli"), .. arguments]
        );

    protected static Command RunOnOneThread(params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", [Repository.Program("UncleVal.Cli"), .. arguments]);
        start.Environment["DOTNET_PROCESSOR_COUNT"] = "1";
        return Command.Run(start);
    }

    /// <summary>A file of the folder, as a query names it.</summary>
    protected string Sql(string name) => DuckDb.Quote(Folder[name]);

    private static string LineOf(FieldCurve star, int night)
    {
        double zeroPoint = 0.03 * Math.Sin(2.4 * night);
        double signal = star.ObjectId == Variable ? 0.8 * Math.Sin(0.7 * night) : 0;
        double magnitude = 31.4 - (2.5 * Math.Log10(star.Flux[night])) + zeroPoint + signal;
        double error = 2.5 / Math.Log(10) * star.FluxErr[night] / star.Flux[night];
        return FormattableString.Invariant(
            $"{star.ObjectId},r,{star.Mjd[night]:F5},{magnitude:F4},{error:F4},\"night {night}, clear\""
        );
    }
}
