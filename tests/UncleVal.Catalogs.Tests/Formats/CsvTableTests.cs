using System.Text;
using UncleVal.Formats.Rows;
using UncleVal.Tables;

namespace UncleVal.Catalogs.Tests.Formats;

public sealed class CsvTableTests
{
    private const string Plain = "id,band,flux,bad\n611000000000000001,r,1.5,true\n2,é,-2.25,false\n";

    [TestCase(Plain)]
    [TestCase("id\tband\tflux\tbad\r\n611000000000000001\tr\t1.5\tt\r\n2\té\t-2.25\tf")]
    [TestCase("sep=;\nid;band;flux;bad\n611000000000000001;r;1,5;TRUE\n2;é;-2,25;0\n")]
    [TestCase("id,band,flux,bad\r611000000000000001,r,\"1,5\",True\r2,é,\"\u22122,25\",False\r\u001A")]
    [TestCase(
        "My export, made today\n\n# a \"comment\nid,band,flux,bad\n\n611000000000000001,r,1.5,1\n,,,\n# "
            + "more\n2,é,-2.25,F\n\n"
    )]
    [TestCase("Light curves,2025,,\n,,,\nid,band,flux,bad\n611000000000000001,r,1.5,true\n2,é,-2.25,false\n")]
    [TestCase("# made by numpy\n# id band flux bad\n611000000000000001  r   1.5 true \n   2 é\t-225e-2 false\n")]
    [TestCase("id, band , \"flux\", bad,\n611000000000000001, \"r\" , +1.5 , true,\n2, é, -2.25, false,\n")]
    [TestCase("id,band,flux,bad\n,,-,\n611000000000000001,r ,1.5,true\n2,é,-2.25,false\n")]
    [TestCase("id|band|flux|bad\n||nJy|\n---|---|---|---\n611000000000000001|r|1.5|true\n2|é|-2.25|false\n")]
    [TestCase("id,band,flux,bad\n611000000000000001,r,1.5,true\nid,band,flux,bad\n#3,r,1,true\n2,é,-2.25,false\n")]
    public void SpellingsOfOneTableAgree(string text) => AssertIsPlain(Cells.Parse(text));

    [Test]
    public void EncodingsAndGzipAgree(
        [Values(65001, 1200, 1201, 12000, 28591)] int codePage,
        [Values] bool marked,
        [Values] bool packed
    )
    {
        Encoding encoding = Encoding.GetEncoding(codePage);
        byte[] content = [.. marked || codePage == 12000 ? encoding.Preamble : [], .. encoding.GetBytes(Plain)];
        AssertIsPlain(Cells.Parse(packed ? [.. Cells.Gzip(content[..20]), .. Cells.Gzip(content[20..])] : content));
    }

    [TestCase("1", "2.5", "Float64")]
    [TestCase("1", "nan", "Integer")]
    [TestCase("1", "true", "Flag")]
    [TestCase("--", "t", "Flag")]
    [TestCase("", "NA", "Float64")]
    [TestCase("2", "-inf", "Float64")]
    [TestCase("2", "true", "Text")]
    [TestCase("1", "007", "Text")]
    [TestCase("1", "18446744073709551615", "Text")]
    [TestCase("611000000000000001", "6.11E+17", "Text")]
    [TestCase("1.5", "\"1,234\"", "Text")]
    [TestCase("1.5", "oops", "Text")]
    public void TheLastRowHasASayInTheType(string usual, string last, string kind)
    {
        Cells cells = Cells.Parse("n,x\n" + string.Concat(Enumerable.Repeat($"1,{usual}\n", 40_000)) + $"2,{last}\n");
        Assert.That(cells.Columns[1].Kind, Is.EqualTo(Enum.Parse<ValueKind>(kind)));
        Assert.That(cells["x"], Has.Count.EqualTo(40_001));
        if (kind == "Text")
            Assert.That(cells["x"][^1], Is.EqualTo(last.Trim('"')));
    }

    [Test]
    public void QuotedTextIsKeptWhole() =>
        Assert.That(
            Cells.Parse("n,s\r\n1,\" a \"\"b\"\",\r\n c \"\r\n")["s"],
            Is.EqualTo(new[] { " a \"b\",\r\n c " })
        );

    [Test]
    public void RoundedIdsKeepTheirSpelling() =>
        Assert.That(
            Cells.Parse("objectId,mass\n6.86E+14,6.86E+14\n").Values,
            Is.EqualTo(new object[][] { ["6.86E+14"], [6.86e14] })
        );

    [Test]
    public void MissingValuesAreNullAndNanIsANumber()
    {
        Cells cells = Cells.Parse("n,x,flag,text\n1,,,\n--,--,--,--\nnan,nan,nan,NA\n4,1.5,t,x\n");
        Assert.That(cells["n"], Is.EqualTo(new object?[] { 1, null, null, 4 }));
        Assert.That(cells["x"], Is.EqualTo(new object?[] { null, null, double.NaN, 1.5 }));
        Assert.That(cells["flag"], Is.EqualTo(new object?[] { null, null, null, true }));
        Assert.That(cells["text"], Is.EqualTo(new object?[] { null, null, "NA", "x" }));
    }

    [Test]
    public void AMarkThatMayGroupThousandsIsNotGuessed()
    {
        Assert.That(Cells.Parse("a\tb\n1,234\t0.5\n")["a"], Is.EqualTo(new[] { "1,234" }));
        Assert.That(Cells.Parse("a;b\n1.234;0,5\n")["a"], Is.EqualTo(new[] { "1.234" }));
        Assert.That(Cells.Parse("a\tb\n1,234\t0,5\n")["a"], Is.EqualTo(new[] { 1.234 }));
    }

    [Test]
    public void OddHeadersKeepEveryColumn()
    {
        Assert.That(Cells.Parse(",x,x\n0,1,2\n").Names, Is.EqualTo(new[] { "col1", "x", "x_3" }));
        Assert.That(Cells.Parse("#id,x\n1,2\n#N/A,3\n")["#id"], Is.EqualTo(new object?[] { 1, null }));
        Assert.That(Cells.Parse("name\nRR Lyr\nV 12\n")["name"], Is.EqualTo(new[] { "RR Lyr", "V 12" }));
        Assert.That(Cells.Parse("a,b\n")["b"], Is.Empty);
        Assert.That(Cells.Parse("a,b\n,[nJy]\n1,2\n").Columns[1].Unit, Is.EqualTo("nJy"));
    }

    [TestCase("", "is empty")]
    [TestCase("1,2\n3,4\n", "Add a header")]
    [TestCase("a,b,c\n1,2,3\n1,2,3\n4,5", "data row 3, '4,5', has 2 fields and the header has 3")]
    [TestCase("a,b\n1,2,3\n1,2,3\n", "has 3 fields and the header has 2")]
    [TestCase("a,b\n1,2\n3,\"x\n4,5\n", "data row 2 has a quote")]
    [TestCase("a,b\n1,2\n3,4\nTotal,6\n", "totals")]
    [TestCase("<!DOCTYPE html><html>Log in</html>", "web page")]
    [TestCase("PK\u0003\u0004", "spreadsheet")]
    public void BadFilesAreRefusedWithTheCause(string text, string cause) =>
        Assert.That(Cells.Refusal(text), Does.Contain(cause));

    [Test]
    public void AGzipFileCutAnywhereIsRefused()
    {
        byte[] packed = Cells.Gzip(Encoding.UTF8.GetBytes(Plain));

        // The last bytes are the zero high bytes of the length, whose loss loses nothing.
        for (int length = 2; length < packed.Length - 3; length++)
            Assert.That(Cells.Refusal(packed[..length]), Does.Contain("truncated"));
    }

    [Test]
    public void LimitsAreEnforced()
    {
        string wide = string.Join(',', Enumerable.Range(0, TableLimits.Columns).Select(i => $"c{i}"));
        Assert.That(Cells.Parse(wide + "\n").Columns, Has.Count.EqualTo(TableLimits.Columns));
        Assert.That(Cells.Refusal(wide + ",more\n"), Does.Contain("limit of 20,000"));
        string rows = "a,b\n" + string.Concat(Enumerable.Repeat("1,2\n", 300));
        Assert.That(
            Cells.Refusal(rows + "1," + new string('x', TableLimits.FieldSize)),
            Does.Contain("row 301").And.Contain("limit")
        );
    }

    [Test]
    public void DamagedFilesAreReadOrRefused() =>
        Mutations.AreReadOrRefused(
            Encoding.UTF8.GetBytes(
                "Title\n# note\nid;name;x;ok\n;;nJy;\n1;\"a \"\"b\"\"\n c\";1,5;t\n2;;--;f\n3;z;1e5;1\n"
            )
        );

    private static void AssertIsPlain(Cells cells)
    {
        Assert.That(cells.Names, Is.EqualTo(new[] { "id", "band", "flux", "bad" }));
        Assert.That(
            cells.Values,
            Is.EqualTo(new object[][] { [611000000000000001L, 2L], ["r", "é"], [1.5, -2.25], [true, false] })
        );
        Assert.That(cells.Columns[0].Kind, Is.EqualTo(ValueKind.Integer));
    }
}
