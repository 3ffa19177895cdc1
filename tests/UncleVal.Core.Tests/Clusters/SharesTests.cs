using UncleVal.Clusters;

namespace UncleVal.Core.Tests.Clusters;

public class SharesTests
{
    [TestCase(1, ExpectedResult = "0 0 0 0 0")]
    [TestCase(2, ExpectedResult = "0 0 1 1 1")]
    [TestCase(7, ExpectedResult = "4 0 2 1 3")]
    public string TheLargestPieceGoesToTheLightestRank(int ranks) =>
        string.Join(' ', Shares.BySize([1, 9, 3, 5, 2], ranks));
}
