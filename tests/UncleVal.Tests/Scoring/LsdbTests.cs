using System.Diagnostics;
using System.Text.Json.Nodes;
using Microsoft.ML;
using static UncleVal.Testing.DuckDb;

namespace UncleVal.Tests.Scoring;

/// <summary>Opens our HATS catalogs with LSDB itself. One process reads them all, since it is slow to start.</summary>
public sealed class LsdbTests
{
    private const string Script = """
        import json, lsdb
        from hats.io.validation import is_valid_collection

        def flat(catalog, nest="objectForcedSource"):
            return catalog.compute()[nest].nest.to_flat()

        def read(name, error):
            catalog = lsdb.open_catalog(name)
            statistics = catalog.aggregate_column_statistics().loc["objectForcedSource." + error]
            values = flat(catalog)[error]
            return {
                "valid": is_valid_collection(name, strict=True),
                "sample": len(catalog.random_sample(5, seed=1)),
                "partitions": len(catalog.per_pixel_statistics()),
                "stated": [float(statistics[key]) for key in ["min_value", "max_value", "row_count"]],
                "found": [float(values.min()), float(values.max()), len(values)],
            }

        by_id = lsdb.open_catalog("indexed").id_search({"id": 700})
        json.dump({
            "simulated": read("simulated", "psfFluxErr"),
            "scored": read("scored", "psfFluxErr_corrected"),
            "lists": list(flat(lsdb.open_catalog("lists"))),
            "structs": list(flat(lsdb.open_catalog("structs"))),
            "indexed": list(flat(by_id, "sources")),
            "ids": by_id.compute()["id"].tolist(),
        }, open("read.json", "w"))
        """;

    private readonly FormulaModel model = new();
    private JsonNode read = null!;

    [OneTimeSetUp]
    public void ReadWithLsdb()
    {
        string python = Needs.Python("lsdb");
        string indexed = Needs.Data("public/hats/small_sky_order1_nested_sources");
        using var folder = new TempFolder();
        new MLContext().Data.SimulateSurvey(folder["simulated"], new SimulationOptions { Objects = 40, Epochs = 2 });
        model.Score(folder["simulated"], folder["scored"]);
        ScoreWithDefaultColumns(folder, "lists", "objectForcedSource");
        ScoreWithDefaultColumns(folder, "structs", "[{'band': 'g', 'psfFlux': 1.0::float, 'psfFluxErr': 1.0::float}]");

        // This public collection has indexes but no errors, so another of its columns stands in.
        var standIn = new CatalogOptions { Columns = { [ColumnRole.MagErr] = "source_ra" } };
        model.Score(indexed, folder["indexed"], new ScoringOptions { Catalog = standIn });

        Command.Run(new ProcessStartInfo(python, ["-c", Script]) { WorkingDirectory = folder.Path }).Succeeded();
        read = JsonNode.Parse(File.ReadAllText(folder["read.json"]))!;
    }

    [Test]
    public void ACatalogIsValidAndItsStatisticsAreThoseOfItsValues([Values("simulated", "scored")] string name)
    {
        JsonNode catalog = read[name]!;
        Assert.That((bool)catalog["valid"]!, Is.True);
        Assert.That((int)catalog["sample"]!, Is.EqualTo(5));
        Assert.That((int)catalog["partitions"]!, Is.EqualTo(4));
        Assert.That(ValuesOf<double>(catalog["stated"]), Is.EqualTo(ValuesOf<double>(catalog["found"])));
        Assert.That((int)catalog["found"]![2]!, Is.EqualTo(480));
    }

    [Test]
    public void TheNewColumnsAreLoadedByDefault([Values("lists", "structs")] string nest) =>
        Assert.That(
            ValuesOf<string>(read[nest]),
            Does.Contain("psfFluxErr_corrected").And.Contain("psfFluxErr_corrected_flag")
        );

    [Test]
    public void ACopiedIndexFindsAScoredObject()
    {
        Assert.That(ValuesOf<int>(read["ids"]), Is.EqualTo(new[] { 700 }));
        Assert.That(ValuesOf<string>(read["indexed"]), Does.Contain("source_ra_corrected"));
    }

    private static T[] ValuesOf<T>(JsonNode? array) => [.. array!.AsArray().GetValues<T>()];

    /// <summary>Scores a catalog with the given light curves, whose default columns leave them out.</summary>
    private void ScoreWithDefaultColumns(TempFolder folder, string name, string nest)
    {
        string input = folder[name + "-input"];
        new MLContext().Data.SimulateSurvey(input, new SimulationOptions { Objects = 40, Epochs = 2 });
        foreach (string file in Directory.GetFiles(input, "Npix=*", SearchOption.AllDirectories))
        {
            string rewritten = folder["rewritten.parquet"];
            Query($"copy (select * replace ({nest} as objectForcedSource) from {Quote(file)}) to {Quote(rewritten)}");
            File.Move(rewritten, file, overwrite: true);
        }
        File.AppendAllText(input + "/object_lc/hats.properties", "hats_cols_default=objectId coord_ra coord_dec\n");
        model.Score(input, folder[name]);
    }
}
