namespace UncleVal.Catalogs.Tests.Formats;

public sealed class EcsvTableTests
{
    private const string Header =
        "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: id, datatype: int64}\n# - {name: s, datatype: string}\n";

    [Test]
    public void DeclaredTypesHoldAndARowOfNullsIsARow() =>
        Assert.That(
            Cells.Parse(Header + "id s\r\n007   nan\r\n\r\n\"\" \"\"\r\n").Values,
            Is.EqualTo(new object?[][] { [7, null], ["nan", null] })
        );

    [TestCase("id t\n1 a\n", "does not list the columns")]
    [TestCase("id s\n1.5 a\n", "column 'id' holds '1.5' in data row 1")]
    [TestCase("# meta: {a: [\nid s\n", "not the YAML")]
    [TestCase("", "truncated")]
    public void BadFilesAreRefusedWithTheCause(string rest, string cause) =>
        Assert.That(Cells.Refusal(Header + rest), Does.Contain(cause));

    [Test]
    public void DeepNestingIsRefused() =>
        Assert.That(
            Cells.Refusal($"{Header}# meta: {new string('[', 100)}{new string(']', 100)}\nid s\n"),
            Does.Contain("nesting")
        );
}
