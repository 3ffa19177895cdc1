using System.Text;
using UncleVal.Catalogs.Tests.LightCurves.Measurements;
using UncleVal.Formats.Text;
using UncleVal.LightCurves.Joins;
using UncleVal.Tables;

namespace UncleVal.Catalogs.Tests.Formats;

/// <summary>Text as archives serve it.</summary>
public class ServedTextTests : CatalogFixture
{
    private const string Ipac = """
        \fixlen = T
        \ A comment | with a bar
        |  time| value|  error|  name|
        |double|     d|   real|  char|
        |     d|   mag|       |      |
        |  null|  -999|   null|  null|
            1.5   17.1    0.25 RR Lyr
            2.5   -999     0.5   null
        """;

    [TestCase("1.5 17.1 0.25\n2.5 17.2 0.5\n")]
    [TestCase("# Star 7\n\n  1.5\t17.1\t0.25\r\n  2.5\t17.2\t0.5\r\n")]
    [TestCase("1.5,17.1,0.25\n2.5,17.2,0.5")]
    [TestCase("1,5;17,1;0,25\n2,5;17,2;0,5")]
    [TestCase("sep=,\n1.5,17.1,0.25\n2.5,17.2,0.5")]
    [TestCase("1,5 17,1 0,25\n2,5 17,2 0,5")]
    [TestCase("###time value error\n1.5 17.1 0.25\n2.5 17.2 0.5\n")]
    [TestCase("# time value error\n1.5,17.1,0.25\n2.5,17.2,0.5\n")]
    [TestCase("# A, b\n time, value, error\n#\n 1.5 17.1 0.25\n time, value, error\n 2.5 17.2 0.5\n# ---\n")]
    [TestCase("# time,value,error\n1.5 17.1 0.25\n2.5 17.2 0.5\n")]
    public void FormsOfOneLightCurveAgree(string text)
    {
        Cells cells = Cells.Parse(text);

        Assert.That(cells.Names, Is.EqualTo(new[] { "time", "value", "error" }));
        Assert.That(cells.Values, Is.EqualTo(new object[][] { [1.5, 2.5], [17.1, 17.2], [0.25, 0.5] }));
    }

    [Test]
    public void AnIpacTableIsCutAtItsBars()
    {
        Cells cells = Cells.Parse(Ipac);

        Assert.That(cells.Names, Is.EqualTo(new[] { "time", "value", "error", "name" }));
        Assert.That(cells.Columns.Select(column => column.Unit), Is.EqualTo(new[] { "d", "mag", null, null }));
        Assert.That(
            cells.Values,
            Is.EqualTo(new object?[][] { [1.5, 2.5], [17.1, null], [0.25, 0.5], ["RR Lyr", null] })
        );
        Assert.That(
            Cells.Refusal(Ipac.Replace("  17.1 ", "17.1234567", StringComparison.Ordinal)),
            Does.Contain("in the columns of the header")
        );
    }

    /// <summary>Apache's Avro library sets aside whatever length a damaged file declares before it notices.</summary>
    [TestCase("dialects/journal-table.mrt", 100 << 20)]
    [TestCase("dialects/fink-reply.json", 100 << 20)]
    [TestCase("ztf-alert.avro", int.MaxValue)]
    public void DamagedRecordsAndJournalTablesAreReadOrRefused(string name, int maxAllocated) =>
        Mutations.AreReadOrRefused(
            File.ReadAllBytes(Repository.PathOf("tests/UncleVal.Catalogs.Tests/Conventions/Surveys/" + name)),
            maxAllocated
        );

    [Test]
    public void AnIpacRowMayEndEarlyUnlessTheFileWasCutInIt()
    {
        const string Head = "|   mjd|   mag|  note|\n|double|double|  char|\n    1.5  17.25      a\n";

        Assert.That(Cells.Parse(Encoding.UTF8.GetBytes(Head + "    2.5\n")).Values[1], Has.Count.EqualTo(2));
        Assert.That(Cells.Refusal(Head + "    2.5  17"), Does.Contain("row 2"));
    }

    [Test]
    public void DamagedIpacTablesAreReadOrRefused() => Mutations.AreReadOrRefused(Encoding.UTF8.GetBytes(Ipac));

    [TestCase("7 60001.5 17.1 0.02\n7 60002.5 17.2 0.02\n", "Add a header")]
    [TestCase("1 60001.5 17.1 0.02\n2 60002.5 17.2 0.02\n", "Add a header")]
    [TestCase("###MJD m dm uJy duJy F err and more\n60001.5 19 0.4 5 1 c 0\n", "has 7 fields and the header has 9")]
    [TestCase("SURVEY: DES\nVARLIST: MJD FLT FLUXCAL\nOBS: 1 r 2\n", "SNANA")]
    public void WhatWouldBeMisreadIsRefused(string text, string cause) =>
        Assert.That(Cells.Refusal(text), Does.Contain(cause));

    [Test]
    public void OurOwnEscapesReadBackEqual()
    {
        string[] texts = ["=A1", "'=A1", "''@x", "-2+3", "'tis", "+V 12", "-28:06:36"];
        using (
            var writer = new CsvTableWriter(
                Folder["own.csv"],
                [new("=name", ValueKind.Text), new("n", ValueKind.Integer)]
            )
        )
        {
            var names = new TextData
            {
                Count = texts.Length,
                Codes = Gather.Identity(texts.Length),
                Dictionary = texts,
            };
            var numbers = new ColumnData<long> { Count = texts.Length, Values = new long[texts.Length] };
            writer.Write(new TableBatch(texts.Length, [names, numbers]));
            writer.Commit();
        }

        Assert.That(Cells.Parse(File.ReadAllText(Folder["own.csv"]))["=name"], Is.EqualTo(texts));
    }

    [TestCase("# bad visits\n11, 12 # clouds\n13\n")]
    [TestCase("day_obs,exposure,comment\n1,11,a\n1,12,b\n2,13,c\n2,,d\n")]
    [TestCase("bad\n11\n12\n13\n")]
    [TestCase(
        "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: exposure, datatype: int64}\n# - {name: why, datatype: "
            + "string}\nexposure why\n11 a\n12 \"b c\"\n13 d\n"
    )]
    public void VisitsAreListedInAnyTable(string text) =>
        Assert.That(VisitLists.Read(Text("bad", text)), Is.EqualTo(new[] { 11, 12, 13 }));

    [Test]
    public void VisitsAreListedInParquetAndATableWithoutThemIsRefused()
    {
        Assert.That(VisitLists.Read(Table("bad.parquet", "select 11 visitId, 2 n")), Is.EqualTo(new[] { 11 }));
        Assert.That(() => VisitLists.Read(Text("bad.csv", "a,b\n1,2\n")), Refuses("bad.csv", "exposure"));
    }
}
