using System.Text;

namespace UncleVal.Catalogs.Tests.Formats;

public sealed class VOTableTests
{
    private const string Name = "<FIELD name='name' datatype='char' arraysize='*'/>";

    [Test]
    public void NoEntityIsResolved()
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder["private.txt"], "private words");
        string doctype = $"<!DOCTYPE VOTABLE [<!ENTITY e SYSTEM '{new Uri(folder["private.txt"])}'>]>";
        Assert.That(
            Cells.Refusal(doctype + Rows(Name, "<TR><TD>&e;</TD></TR>")),
            Does.Contain("entity").And.Not.Contain("private words")
        );

        // Were the DTD read, it would be a syntax error.
        doctype = $"<!DOCTYPE VOTABLE SYSTEM '{new Uri(folder["private.txt"])}'>";
        Assert.That(Cells.Parse(doctype + Rows(Name, "<TR><TD>x</TD></TR>"))["name"], Is.EqualTo(new[] { "x" }));
    }

    [Test]
    public void BitsAndArraysFollowTheStandard()
    {
        const string Fields =
            "<FIELD name='bit' datatype='bit'/><FIELD name='bits' datatype='bit' arraysize='*'/>"
            + "<FIELD name='words' datatype='char' arraysize='2x*'/><FIELD name='n' datatype='short'><VALUES "
            + "null='-1'/></FIELD>";
        Cells cells = Cells.Parse(Binary(Fields, [0x80, 0, 0, 0, 3, 0xA0, 0, 0, 0, 4, .. "abc "u8, 0xFF, 0xFF]));
        Assert.That(
            cells.Values.Select(column => column[0]),
            Is.EqualTo(new object?[] { true, new[] { true, false, true }, new[] { "ab", "c" }, null })
        );
    }

    [Test]
    public void ATableOfMetadataIsPassedOver() =>
        Assert.That(
            Cells
                .Parse(
                    Rows(Name, "<TR><TD>x</TD></TR>")
                        .Replace(
                            "<RESOURCE>",
                            "<RESOURCE type='meta'><TABLE><FIELD name='m' "
                                + "datatype='int'/></TABLE></RESOURCE><RESOURCE>",
                            StringComparison.Ordinal
                        )
                )
                .Names,
            Is.EqualTo(new[] { "name" })
        );

    [Test]
    public void BadDocumentsAreRefusedWithTheCause()
    {
        const string Id = "<FIELD name='id' datatype='long'/>";
        string late = Rows(Id, "")
            .Replace(
                "</TABLE>",
                "</TABLE><INFO name='QUERY_STATUS' value='ERROR'>Out of memory</INFO>",
                StringComparison.Ordinal
            );
        Assert.That(Cells.Refusal(late), Does.Contain("Out of memory"));
        Assert.That(
            Cells.Refusal(Rows(Id, "<TR><TD>6.11E+17</TD></TR>")),
            Does.Contain("'6.11E+17' in data row 1").And.Contain("rounded")
        );
        Assert.That(Cells.Refusal(Rows(Id, "<TR><TD>1</TD><TD>2</TD></TR>")), Does.Contain("has 2 cells"));
        Assert.That(Cells.Refusal(Rows(Id, "<TR><TD>1</TD></TR>")[..^12]), Does.Contain("truncated"));
        Assert.That(Cells.Refusal(Binary(Id, [1, 2, 3])), Does.Contain("truncated"));
        Assert.That(Cells.Refusal(Binary(Name, [0x7F, 0, 0, 0])), Does.Contain("limit"));
        Assert.That(
            Cells.Refusal(Document(Id, "<BINARY><STREAM href='rows.bin'/></BINARY>")),
            Does.Contain("another file")
        );
        Assert.That(
            Cells.Refusal("<VOTABLE>" + string.Concat(Enumerable.Repeat("<RESOURCE>", 100))),
            Does.Contain("nesting")
        );
    }

    [Test]
    public void DamagedBinaryRowsAreReadOrRefused() =>
        Mutations.AreReadOrRefused(
            Encoding.UTF8.GetBytes(
                Binary(
                    Name + "<FIELD name='x' datatype='float' arraysize='2x*'/>",
                    [
                        .. Enumerable
                            .Repeat<byte[]>([0, 0, 0, 2, 65, 66, 0, 0, 0, 2, 64, 0, 0, 0, 64, 0, 0, 0], 20)
                            .SelectMany(row => row),
                    ]
                )
            )
        );

    private static string Rows(string fields, string rows) => Document(fields, $"<TABLEDATA>{rows}</TABLEDATA>");

    private static string Binary(string fields, byte[] rows) =>
        Document(fields, $"<BINARY><STREAM encoding='base64'>{Convert.ToBase64String(rows)}</STREAM></BINARY>");

    private static string Document(string fields, string data) =>
        $"<VOTABLE><RESOURCE><TABLE>{fields}<DATA>{data}</DATA></TABLE></RESOURCE></VOTABLE>";
}
