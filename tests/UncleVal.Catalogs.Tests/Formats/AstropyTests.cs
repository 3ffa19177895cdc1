using System.Globalization;
using System.Text.Json;
using UncleVal.Formats.Rows;
using UncleVal.Formats.VOTables;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Catalogs.Tests.Formats;

/// <summary>Every value of files written by astropy and by others, against what astropy reads.</summary>
public sealed class AstropyTests
{
    private static readonly string[] Written =
    [
        "tabledata.vot",
        "binary.vot",
        "binary2.vot",
        "space.ecsv",
        "comma.ecsv",
        "table.fits.gz",
        "scaled.fits",
    ];

    private static readonly string[] NotTables = ["irsa-nph-error.xml", "resource_groups.xml", "LICENSE.rst"];

    /// <summary>
    /// Cells that astropy alters and we keep as written: it clips to the declared type, takes an empty TD for 0 and
    /// masks "NaN Inf".
    /// </summary>
    private static readonly Dictionary<string, int[]> Altered = new()
    {
        ["regression.xml/fixed string test"] = [0, 1],
        ["regression.xml/unicode test"] = [0, 2],
        ["regression.xml/unsignedByte"] = [1, 2, 4],
        ["regression.xml/doubleComplex"] = [3],
        ["gemini.xml/content_length"] = [1, 2, 3],
        ["regression.xml/short"] = [1, 3, 4],
    };

    [Test]
    public void WhatAstropyWritesReadsBack()
    {
        using var folder = new TempFolder();
        Astropy("write", folder.Path);
        CompareWithAstropy([.. Written.Select(name => folder[name])]);
    }

    [Test]
    public void DamagedCopiesOfWhatAstropyWritesAreReadOrRefused()
    {
        using var folder = new TempFolder();
        Astropy("write", folder.Path);
        foreach (string name in Written)
        {
            using Stream content = new TableSource(LocalStorage.Instance, folder[name]).Open();
            using var bytes = new MemoryStream();
            content.CopyTo(bytes);
            Mutations.AreReadOrRefused(bytes.ToArray());
        }
    }

    [Test]
    public void PublicFilesGiveAstropysValues() =>
        CompareWithAstropy([
            .. Directory
                .GetFiles(Needs.Data("public/votable"))
                .Concat(Directory.GetFiles(Needs.Data("public/fits")))
                .Where(path => !NotTables.Contains(Path.GetFileName(path))),
            .. Directory
                .GetFiles(Needs.Data("forms"))
                .Where(path => !path.EndsWith(".parquet", StringComparison.Ordinal)),
        ]);

    [TestCase("votable/irsa-nph-error.xml", "Either wrong or missing coordinate")]
    [TestCase("votable/resource_groups.xml", "no table")]
    [TestCase("tap/errorstatus.xml", "error reply")]
    [TestCase("tap/overflowstatus.xml", "cut the result short")]
    [TestCase("tap/job.xml", "not VOTABLE")]
    public void RepliesThatAreNotResultsNameTheCause(string file, string cause) =>
        Assert.That(Cells.Refusal(File.ReadAllBytes(Needs.Data("public/" + file))), Does.Contain(cause));

    /// <summary>Astropy reads a FITS null flag as false.</summary>
    [Test]
    public void ANullFitsFlagStaysNull() =>
        Assert.That(
            Cells.Read(Needs.Data("public/fits/logical_null.fits"))["flag"],
            Is.EqualTo(new object?[] { true, null, false })
        );

    private static void Astropy(params string[] arguments) =>
        Command
            .Run(
                Needs.Python("astropy"),
                [Repository.PathOf("tests/UncleVal.Catalogs.Tests/Formats/astropy_tables.py"), .. arguments]
            )
            .Succeeded();

    private static void CompareWithAstropy(string[] paths)
    {
        using var folder = new TempFolder();
        Astropy(["read", folder.Path, .. paths]);
        var differences = new List<string>();
        foreach (string path in paths)
        {
            string file = Path.GetFileName(path);
            JsonElement[] expected = JsonSerializer.Deserialize<JsonElement[]>(
                File.ReadAllText(folder[file + ".json"])
            )!;
            // This reply is marked as cut short, which opening it as a file refuses.
            Cells actual =
                file == "vizier_b2_votable.xml"
                    ? Cells.Read(VOTable.Open(new TableSource(LocalStorage.Instance, path), onOverflow: () => { }))
                    : Cells.Read(path);
            Assert.That(
                actual.Names,
                Is.EqualTo(expected.Select(column => column.GetProperty("name").GetString())),
                file
            );
            foreach (
                (TableColumn column, List<object?> cells, JsonElement astropy) in actual.Columns.Zip(
                    actual.Values,
                    expected
                )
            )
            {
                string where = $"{file}/{column.Name}";
                Assert.That(column.Unit ?? "", Is.EqualTo(astropy.GetProperty("unit").GetString()), where);
                Assert.That(cells, Has.Count.EqualTo(astropy.GetProperty("cells").GetArrayLength()), where);
                foreach ((int row, JsonElement cell) in astropy.GetProperty("cells").EnumerateArray().Index())
                {
                    string ours = Show(cells[row] as object?[] ?? [cells[row]]);
                    string theirs = Show([.. cell.EnumerateArray().Select(Value)]);
                    bool isNullFlag = file == "logical_null.fits" && cells[row] is null;
                    if (ours != theirs && !isNullFlag && !Altered.GetValueOrDefault(where, []).Contains(row))
                        differences.Add($"{where}[{row}]: {ours}, and astropy has {theirs}");
                }
            }
        }
        Assert.That(differences, Is.Empty, string.Join('\n', differences.Take(30)));
    }

    /// <summary>
    /// Astropy has no null list: it gives an empty one, or one of masked values. Its CSV reader has no flags.
    /// </summary>
    private static string Show(object?[] values) =>
        values.All(value => value is null or double.NaN)
            ? ""
            : string.Join(
                ' ',
                values.Select(value =>
                    value switch
                    {
                        null or double.NaN => "null",
                        bool flag => flag ? "true" : "false",
                        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
                    }
                )
            );

    private static object? Value(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Object => double.Parse(value.GetProperty("real").GetString()!, CultureInfo.InvariantCulture),
            JsonValueKind.String => value.GetString(),
            JsonValueKind.Null => null,
            _ => value.GetRawText(),
        };
}
