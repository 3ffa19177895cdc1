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

    [Test]
    public void EveryQuantileOfALongCurveEqualsThatOfSorting(
        [Values(1, 2, 5, 1000)] int differentValues,
        [Values] bool isSorted
    )
    {
        const int Intervals = 256;
        var random = new Random(1);
        float[] values = [.. Enumerable.Range(0, Intervals + 1).Select(_ => (float)random.Next(differentValues))];
        float[] sorted = [.. values.Order()];
        for (int rank = 0; rank < Intervals; rank++)
        {
            double between = Median.Quantile(isSorted ? sorted : values, (rank + 0.25) / Intervals);
            Assert.That(between, Is.EqualTo((0.75 * sorted[rank]) + (0.25 * sorted[rank + 1])));
        }
    }
}
