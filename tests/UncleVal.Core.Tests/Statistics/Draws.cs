using UncleVal.Statistics;

namespace UncleVal.Core.Tests.Statistics;

internal static class Draws
{
    public static float[] Normals(this Random random, int count, double width = 1) =>
        [.. Enumerable.Range(0, count).Select(_ => (float)(width * SyntheticSurvey.Normal(random)))];

    public static ResidualTally Tally(this IEnumerable<float[]> objects)
    {
        var tally = new ResidualTally();
        foreach ((int index, float[] residuals) in objects.Index())
            tally.Add(residuals, (uint)index);
        return tally;
    }

    public static ResidualStatistics Statistics(this IEnumerable<float[]> objects)
    {
        var statistics = new ResidualStatistics(objects.Tally());
        new VerdictRule(0.05).Judge([statistics]);
        return statistics;
    }
}
