using System.Globalization;
using System.Text;
using UncleVal.Splits;

namespace UncleVal.Core.Tests.Splits;

public class SplitTests
{
    [Test]
    public void IntegerIdsHashAsExpected()
    {
        foreach (var entry in Expected.Cases("split-hash"))
        {
            long id = long.Parse(entry.GetProperty("objectId").GetString()!, CultureInfo.InvariantCulture);
            Assert.That(
                new ObjectKey(id).Fingerprint,
                Is.EqualTo(entry.GetProperty("fingerprint32").GetUInt32()),
                $"{id}"
            );
        }
    }

    /// <summary>
    /// The values are those of Google's libfarmhash, on each side of every length at which the algorithm changes.
    /// </summary>
    [TestCase(0, 3696677242u)]
    [TestCase(1, 3697963954u)]
    [TestCase(4, 1996471862u)]
    [TestCase(5, 969949050u)]
    [TestCase(12, 2273894703u)]
    [TestCase(13, 3835201420u)]
    [TestCase(24, 1328669090u)]
    [TestCase(25, 1252146190u)]
    [TestCase(40, 2186858770u)]
    [TestCase(41, 2159307019u)]
    [TestCase(60, 438512781u)]
    public void BytesHashAsInLibFarmhash(int length, uint expected)
    {
        byte[] text = Encoding.UTF8.GetBytes(
            "ZTF18aabcdef J053512.3-052327 Gaia DR3 4295806720 étoile variable numéro 7"
        );
        Assert.That(FarmHash.Fingerprint32(text.AsSpan(0, length)), Is.EqualTo(expected));
    }

    [Test]
    public void TextIdsHashTheirUtf8Bytes() => Assert.That(new ObjectKey(0, "é").Fingerprint, Is.EqualTo(1973972843u));

    [TestCase(0, DataSplit.Train)]
    [TestCase(693448588493803597, DataSplit.Validation)]
    [TestCase(42, DataSplit.Test)]
    public void DefaultBoundariesPlaceKnownIds(long id, DataSplit expected) =>
        Assert.That(new SplitBoundaries().SplitOf(new ObjectKey(id)), Is.EqualTo(expected));

    [TestCase(0, 0.5)]
    [TestCase(0.9, 0.8)]
    [TestCase(0.5, 1.1)]
    [TestCase(double.NaN, 0.9)]
    public void BoundariesOutOfOrderAreRefused(double validation, double test) =>
        Assert.That(() => new SplitBoundaries(validation, test), Throws.ArgumentException);
}
