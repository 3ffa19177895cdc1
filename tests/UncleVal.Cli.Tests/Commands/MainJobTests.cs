using System.Text.Json;
using Parquet;

namespace UncleVal.Cli.Tests.Commands;

/// <summary>Inspect, train and score on the real DP1 samples, as a user types them.</summary>
public class MainJobTests
{
    [TestCase(
        "object_collection/object_lc_5arcs",
        "object_collection",
        "object_lc",
        "objectForcedSource",
        "direct",
        2781
    )]
    [TestCase("object_collection", "object_collection", "object_lc", "objectForcedSource", "direct", 2781)]
    [TestCase("object_collection", "object_collection", "object_lc", "objectForcedSource", "difference", 2781)]
    [TestCase(
        "dia_object_collection",
        "dia_object_collection",
        "dia_object_lc",
        "diaObjectForcedSource",
        "direct",
        9955
    )]
    [TestCase(
        "dia_object_collection",
        "dia_object_collection",
        "dia_object_lc",
        "diaObjectForcedSource",
        "difference",
        9955
    )]
    public void EveryMeasurementThatHasAnErrorIsCorrected(
        string trainOn,
        string score,
        string table,
        string nest,
        string image,
        int measurements
    )
    {
        using var folder = new TempFolder();
        Tool.Run("train", Needs.Data("dp1/" + trainOn), "--image", image, "--out", folder["model.zip"]).Succeeded();
        Tool.Run("score", Needs.Data("dp1/" + score), "--model", folder["model.zip"], "--out", folder["scored"])
            .Succeeded();

        string flux = $"{nest}.{(image == "direct" ? "psfFlux" : "psfDiffFlux")}";
        object?[] found = DuckDb.Query(
            $"""
            select count(*), count(*) filter (isfinite(flux) and isfinite(err) and err > 0), count(corrected),
                median(corrected / err)::double
            from (select unnest({flux}) flux, unnest({flux}Err) err, unnest({flux}Err_corrected) corrected
                  from read_parquet({DuckDb.Quote(folder[$"scored/{table}/dataset/Norder=*/*/*.parquet"])}))
            """
        )[0];
        Assert.That(found[0], Is.EqualTo(measurements));
        Assert.That(found[2], Is.EqualTo(image == "direct" && table == "object_lc" ? measurements : found[1]));

        // DiaObjects were selected for changing. On the direct image their widths in g and r are 2.4 and 3.1.
        bool scattersWidely = table == "dia_object_lc" && image == "direct";
        Assert.That(found[3], Is.InRange(1.0, scattersWidely ? 3.0 : 2.0));
    }

    /// <summary>
    /// Parquet.Net shares no code with Arrow, which reads for us, or with DuckDB, and it is what many .NET programs
    /// read with.
    /// </summary>
    [Test]
    public async Task ParquetNetReadsAScoredFile()
    {
        using var folder = new TempFolder();
        DuckDb.Query(
            "copy (select i // 9 id, 'r' band, 100 + sin(i * i) flux, 0.5::double flux_err from range(2000) t(i)) to "
                + $"{DuckDb.Quote(folder["in.parquet"])}"
        );
        Command.Uncleval("train", folder["in.parquet"], "--out", folder["model.zip"]).Succeeded();
        Command
            .Uncleval("score", folder["in.parquet"], "--model", folder["model.zip"], "--out", folder["out.parquet"])
            .Succeeded();

        await using ParquetReader reader = await ParquetReader.CreateAsync(folder["out.parquet"]);
        using ParquetRowGroupReader rows = reader.OpenRowGroupReader(0);
        double?[] corrected = new double?[rows.RowCount];
        await rows.ReadAsync<double>(reader.Schema.FindDataField("flux_err_corrected"), corrected);
        Assert.That(
            corrected,
            Is.EqualTo(
                DuckDb
                    .Query($"select flux_err_corrected from {DuckDb.Quote(folder["out.parquet"])}")
                    .Select(row => row[0])
            )
        );
        Assert.That(corrected, Has.Length.EqualTo(2000).And.All.GreaterThan(0.5));
    }

    [TestCase("object_collection", "direct", new[] { 80, 2781, 1899, 204 })]
    [TestCase("dia_object_collection", "direct", new[] { 80, 9955, 9337, 415 })]
    public void InspectCountsTheSamples(string catalog, string image, int[] expected) =>
        Assert.That(
            Inspect(
                [Needs.Data("dp1/" + catalog), "--image", image],
                "objects",
                "measurements",
                "usableMeasurements",
                "lightCurves"
            ),
            Is.EqualTo(expected)
        );

    [TestCase("direct", new[] { 106, 631 })]
    [TestCase("difference", new[] { 112, 874 })]
    public void InspectCountsWhatTheClassicFilterKeeps(string image, int[] expected) =>
        Assert.That(
            Inspect(
                [
                    Needs.Data("dp1/object_collection"),
                    "--image",
                    image,
                    "--variability-filter",
                    "classic",
                    "--require-object-properties",
                ],
                "constantLightCurves",
                "constantMeasurements"
            ),
            Is.EqualTo(expected)
        );

    [Test]
    public void AModelIsDescribedAndADamagedOneRefused()
    {
        using var folder = new TempFolder();
        Tool.Run("simulate", "--out", folder["survey"], "--objects", "40", "--epochs", "10").Succeeded();
        Tool.Run("train", folder["survey"], "--out", folder["model.zip"], "--seed", "7").Succeeded();
        Assert.That(
            Tool.Run("inspect", folder["model.zip"]).Succeeded().Output,
            Does.Contain("floor (mag)").And.Contain("Seeing").And.Contain("width after")
        );
        Assert.That(Inspect([folder["model.zip"]], "formatVersion", "seed"), Is.EqualTo(new[] { 1, 7 }));

        File.WriteAllBytes(folder["cut.zip"], File.ReadAllBytes(folder["model.zip"])[..^200]);
        Fails(folder, "cut.zip", "score", folder["survey"], "--model", folder["cut.zip"], "--out", folder["out"]);
    }

    [Test]
    public void BadDataGetsOneMessageAndLeavesNothing()
    {
        using var folder = new TempFolder();
        void Write(string name, string columns, int rows) =>
            DuckDb.Query(
                $"copy (select i // 5 as id, 'r' band, {columns} from range({rows}) t(i)) to "
                    + $"{DuckDb.Quote(folder[name])}"
            );
        Write("few.parquet", "100 + sin(i * i) flux, 1.0 flux_err", 20);
        Write("no-error.parquet", "100.0 flux", 20);
        File.WriteAllBytes(folder["cut.parquet"], File.ReadAllBytes(folder["few.parquet"])[..^30]);

        foreach (
            (string name, string cause) in new[]
            {
                ("absent", "absent"),
                ("few.parquet", "too few constant stars"),
                ("no-error.parquet", "error"),
                ("cut.parquet", "cut.parquet"),
            }
        )
        {
            Fails(folder, cause, "train", folder[name], "--out", folder["model.zip"]);
        }
    }

    [Test]
    [Long]
    public void TheDemoCalibratesEveryBandAndKeepsOtherPeoplesFiles()
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder["model.zip"], "mine");
        Fails(folder, "already exists", "demo", "--out", folder.Path);

        string[] lines = Command.Uncleval("demo", "--out", folder["demo"]).Succeeded().Output.TrimEnd().Split('\n');
        Assert.That(lines, Has.Length.LessThan(24));
        Assert.That(lines[^1], Does.EndWith(folder["demo/variables.html"]));
        string[][] rows =
        [
            .. lines
                .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
                .Where(words => words is [{ Length: 1 }, _, _]),
        ];
        Assert.That(rows.Select(row => row[0]), Is.EqualTo(new[] { "u", "g", "r", "i", "z", "y" }));
        Assert.That(rows.Select(row => JsonSerializer.Deserialize<double>(row[1])), Is.All.GreaterThan(1.1));
        Assert.That(rows.Select(row => JsonSerializer.Deserialize<double>(row[2])), Is.All.EqualTo(1).Within(0.03));
        Assert.That(folder["demo/report.html"], Does.Exist);
    }

    private static int[] Inspect(string[] arguments, params string[] keys)
    {
        JsonElement json = JsonElement.Parse(Tool.Run(["inspect", "--json", .. arguments]).Succeeded().Output);
        return [.. keys.Select(key => json.GetProperty(key).GetInt32())];
    }

    private static void Fails(TempFolder folder, string cause, params string[] arguments)
    {
        string[] before = Directory.GetFileSystemEntries(folder.Path);
        Command run = Command.Uncleval(arguments);
        Assert.That(run.ExitCode, Is.EqualTo(1), run.Error);
        Assert.That(
            run.Error.Split('\n').Single(line => line.StartsWith("error: ", StringComparison.Ordinal))[7..],
            Does.Contain(cause)
        );
        Assert.That(run.Error, Does.Not.Contain("   at "));
        Assert.That(Directory.GetFileSystemEntries(folder.Path), Is.EquivalentTo(before));
    }
}
