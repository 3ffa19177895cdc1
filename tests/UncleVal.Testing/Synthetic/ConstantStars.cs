namespace UncleVal.Testing;

/// <summary>A row of a light-curve view, for <c>LoadFromEnumerable</c>.</summary>
public sealed record CurveRow(long ObjectId, string Band, float[] Flux, float[] FluxErr);

public static class ConstantStars
{
    /// <summary>
    /// Constant stars from 17 to 23 mag, whose true errors are <paramref name="u"/>(band, magnitude) times the reported
    /// ones.
    /// </summary>
    public static List<CurveRow> Generate(
        int objects,
        int epochs,
        Func<string, double, double> u,
        int seed = 1,
        string[]? bands = null
    )
    {
        var random = new Random(seed);
        var rows = new List<CurveRow>();
        for (int id = 0; id < objects; id++)
        {
            double magnitude = 17.02 + (id % 6) + (0.96 * random.NextDouble());
            double flux = Math.Pow(10, 0.4 * (31.4 - magnitude));
            foreach (string band in bands ?? ["g", "r"])
            {
                float[] err =
                [
                    .. Enumerable
                        .Range(0, epochs)
                        .Select(_ => (float)(Math.Sqrt(100 + (flux / 10)) * (1 + random.NextDouble()))),
                ];
                rows.Add(
                    new CurveRow(
                        id,
                        band,
                        [.. err.Select(e => (float)(flux + (e * u(band, magnitude) * SyntheticSurvey.Normal(random))))],
                        err
                    )
                );
            }
        }
        return rows;
    }
}
