using System.Text.Json;
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Periods;
using UncleVal.Results;
using UncleVal.Search;
using UncleVal.Splits;

namespace UncleVal.Tests.Results;

public sealed class ResultTableTests
{
    /// <summary>Prints what astropy finds in each file, with null for whatever is masked, NaN or empty.</summary>
    private const string ReadWithAstropy = """
        import json, sys, warnings
        import numpy as np
        from astropy.io import fits, votable
        from astropy.table import Table

        def cell(value):
            if value is np.ma.masked:
                return None
            value = value.item() if hasattr(value, "item") else value
            return None if value != value or value == "" else value

        def read(path):
            table = Table.read(path, **({"format": "votable"} if path.endswith(".vot") else {}))
            flux, meta = table["flux"], table.meta
            about = [flux.description, flux.meta.get("ucd"), meta.get("command"), meta.get("input")]
            if path.endswith(".fits"):
                with fits.open(path) as file:
                    file.verify("exception")
                about = [meta["TCOMM2"], meta["TUCD2"], meta["COMMAND"], meta["INPUT"]]
            if path.endswith(".vot"):
                params = {p.name: p.value for p in votable.parse(path, verify="exception").get_first_table().params}
                about[2:] = params["command"], params["input"]
            columns = [[cell(value) for value in table[name]] for name in table.colnames]
            return {"about": [str(flux.unit)] + about, "columns": columns}

        warnings.simplefilter("ignore")
        print(json.dumps([read(path) for path in sys.argv[1:]]))
        """;

    private static readonly ResultProvenance Provenance = new()
    {
        Command = "uncleval bin 'a b' " + string.Concat(Enumerable.Repeat("--bands 'g' ", 12)) + "<&>",
        Input = "https://me:secret@example.org/curves.parquet?token=secret",
    };

    private static readonly Row[] Rows =
    [
        new(long.MaxValue - 1, 0.1 + 0.2, 1.5f, true, "=1+1"),
        new(-9_007_199_254_740_993, 1e-300, float.NaN, false, "# a \"b\", <c> & 'd'"),
        new(0, double.NaN, -2.25f, true, ""),
        new(7, 5, 0, false, "η Carinae"),
    ];

    [Test]
    public void AstropyFindsTheSameValuesAndTheirMeaningInEveryFormat()
    {
        using var folder = new TempFolder();
        string[] extensions = [".fits", ".vot", ".ecsv", ".parquet"];
        foreach (string extension in extensions)
        {
            Table().Save(Rows, folder["full" + extension], overwrite: false, Provenance);
            Table().Save([], folder["empty" + extension], overwrite: false, Provenance);
        }

        string python = Needs.Python("astropy");
        bool readsParquet = Command.Run(python, "-c", "import pyarrow, pandas").ExitCode == 0;
        string[] paths =
        [
            .. Directory.GetFiles(folder.Path).Where(path => readsParquet || Path.GetExtension(path) != ".parquet"),
        ];
        using var found = JsonDocument.Parse(Command.Run(python, ["-c", ReadWithAstropy, .. paths]).Succeeded().Output);

        string[] about =
        [
            "nJy",
            "Mean flux",
            "phot.flux.density",
            Provenance.Command!,
            "https://example.org/curves.parquet",
        ];
        foreach ((string path, JsonElement file) in paths.Zip(found.RootElement.EnumerateArray()))
        {
            Row[] rows = Path.GetFileNameWithoutExtension(path) == "full" ? Rows : [];
            JsonElement columns = file.GetProperty("columns");
            Assert.That(file.GetProperty("about").Deserialize<string[]>(), Is.EqualTo(about), path);
            Assert.That(columns[0].Deserialize<long[]>(), Is.EqualTo(rows.Select(row => row.Id)), path);
            Assert.That(
                columns[1].Deserialize<double?[]>()!.Select(flux => flux ?? double.NaN),
                Is.EqualTo(rows.Select(row => row.Flux)),
                path
            );
            Assert.That(
                columns[2].Deserialize<float?[]>()!.Select(error => error ?? float.NaN),
                Is.EqualTo(rows.Select(row => row.Error)),
                path
            );
            Assert.That(columns[3].Deserialize<bool[]>(), Is.EqualTo(rows.Select(row => row.IsGood)), path);
            Assert.That(
                columns[4].Deserialize<string?[]>()!.Select(name => name ?? ""),
                Is.EqualTo(rows.Select(row => row.Name)),
                path
            );
        }
    }

    [Test]
    public void TheUcdsAndUnitsOfOurTablesAreTheStandardOnes()
    {
        using var folder = new TempFolder();
        ObjectVariability[] rows = [new() { JoinedIds = "1 2", IsKnown = true }];
        VariableColumns.Of(rows).Save(rows, folder["variables.vot"], overwrite: false, null);
        PeriodColumns.Of([], census: null).Save([], folder["periods.vot"], overwrite: false, null);
        const string Verify =
            "import sys; from astropy.io import votable; [votable.parse(f, verify='exception') for f in sys.argv[1:]]";

        Command run = Command.Run(Needs.Python("astropy"), ["-c", Verify, .. Directory.GetFiles(folder.Path)]);

        Assert.That(run.ExitCode, Is.Zero, run.Error);
    }

    [Test]
    public void CsvKeepsASpreadsheetFromRunningText()
    {
        using var folder = new TempFolder();

        Table().Save(Rows, folder["t.csv"], overwrite: false, Provenance);

        Assert.That(
            File.ReadAllLines(folder["t.csv"])[1],
            Is.EqualTo("9223372036854775806,0.30000000000000004,1.5,true,'=1+1")
        );
    }

    [Test]
    public void RowsThatFailHalfwayLeaveNoFile(
        [ValueSource(typeof(ResultFormats), nameof(ResultFormats.Extensions))] string extension
    )
    {
        using var folder = new TempFolder();
        IEnumerable<Row> rows = Enumerable
            .Range(0, 20_000)
            .Select(i => i < 19_000 ? Rows[0] : throw new UncleValException("Damaged."));

        Assert.Throws<UncleValException>(() => Table().Save(rows, folder["t" + extension], overwrite: false, null));
        Assert.That(Directory.GetFileSystemEntries(folder.Path), Is.Empty);
    }

    [Test]
    public void TheViewHasTheSameColumns()
    {
        IDataView view = Table().View(Rows);

        Assert.That(view.GetColumn<long>("ObjectId"), Is.EqualTo(Rows.Select(row => row.Id)));
        Assert.That(view.GetColumn<string>("Name"), Is.EqualTo(Rows.Select(row => row.Name)));
    }

    private static ResultTable<Row> Table() =>
        new ResultTable<Row>("bins", "A test")
            .Id(isText: false, row => new ObjectKey(row.Id))
            .Number("flux", "nJy", "phot.flux.density", "Mean flux", row => row.Flux)
            .Number("fluxErr", "nJy", "stat.error;phot.flux.density", "Its error", row => row.Error)
            .Flag("isGood", "Good", row => row.IsGood)
            .Text("name", "meta.id", "Name", row => row.Name);

    private sealed record Row(long Id, double Flux, float Error, bool IsGood, string Name);
}
