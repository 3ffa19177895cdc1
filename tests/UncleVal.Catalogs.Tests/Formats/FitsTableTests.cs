using System.Text;
using UncleVal.Formats;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Catalogs.Tests.Formats;

public sealed class FitsTableTests
{
    private static readonly byte[] Primary = Header("SIMPLE  = T", "BITPIX  = 8", "NAXIS   = 0");

    [Test]
    public void SegmentsHoldEveryRowOnceAndInOrder()
    {
        byte[] values = new byte[1_100_000];
        new Random(1).NextBytes(values);
        using var folder = new TempFolder();
        File.WriteAllBytes(folder["x.fits"], Table("B", 1, values.Length, values));
        ITable table = TableFiles.Open(LocalStorage.Instance, folder["x.fits"]);
        Assert.That(table.SegmentCount, Is.EqualTo(2));
        Assert.That(Cells.Read(table)["x"].Select(value => (byte)(long)value!).SequenceEqual(values));
    }

    [Test]
    public void BadFilesAreRefusedWithTheCause()
    {
        Assert.That(Cells.Refusal(Primary), Does.Contain("no binary table"));
        Assert.That(Cells.Refusal(Table("B", 1, 9, [1])), Does.Contain("truncated"));
        Assert.That(Cells.Refusal(Cells.Gzip(Table("B", 1, 9, [1]))), Does.Contain("truncated"));
        Assert.That(Cells.Refusal(Table("J", 1, 1, [1])), Does.Contain("do not add up"));
        Assert.That(Cells.Refusal(Table("999999999J", 1, 1, [1])), Does.Contain("limit"));
        Assert.That(Cells.Refusal(Table("PB", 8, 1, [0, 0, 0, 9, 0, 0, 0, 0])), Does.Contain("outside the heap"));
    }

    private static byte[] Table(string form, int width, int rows, byte[] data) =>
        [
            .. Primary,
            .. Header(
                "XTENSION= 'BINTABLE'",
                "BITPIX  = 8",
                "NAXIS   = 2",
                $"NAXIS1  = {width}",
                $"NAXIS2  = {rows}",
                "TFIELDS = 1",
                "TTYPE1  = 'x'",
                $"TFORM1  = '{form}'"
            ),
            .. data,
        ];

    private static byte[] Header(params string[] cards) =>
        Encoding.ASCII.GetBytes(string.Concat(cards.Append("END").Select(card => card.PadRight(80))).PadRight(2880));
}
