using UncleVal.Statistics;

namespace UncleVal.Core.Tests.Statistics;

public class MedianTests
{
    [Test]
    public void MediansAndRanksEqualThoseOfSortingWithTiesAtEveryLength()
    {
        var random = new Random(1);
        for (int length = 1; length < 200; length++)
        {
            float[] values = [.. Enumerable.Range(0, length).Select(_ => (float)random.Next(-length, length))];
            float[] sorted = [.. values.Order()];
            int[] ranks = new int[length];
            Median.Ranks(values, ranks);
            Assert.That(Median.Of(values), Is.EqualTo((sorted[length / 2] + sorted[(length - 1) / 2]) / 2));
            Assert.That(ranks, Is.EqualTo(values.Select(value => values.Count(other => other < value))));
        }
    }
}
