using Microsoft.ML;

namespace UncleVal.Benchmarks.Periods;

/// <summary>Real light curves whose periods are known, or that are known to have none.</summary>
/// <param name="Name">The word that selects it.</param>
/// <param name="Curves">A query for objectId, mjd, band, mag and magerr, and perhaps a position.</param>
/// <param name="Truth">A query for objectId, period and type.</param>
internal sealed record PeriodSet(
    string Name,
    string Curves,
    string Truth = "select '' objectId, 0.0 period, '' as type"
)
{
    public static PeriodSet Named(string name) =>
        name switch
        {
            "lyrae" => new(name, Lyrae, LyraePeriods),
            "lyrae-60" => new(name, Thinned(60), LyraePeriods),
            "lyrae-30" => new(name, Thinned(30), LyraePeriods),
            "asas" => new(name, Signals("asas.parquet"), $"select *, '' as type {Signals("asas-periods.csv")}"),
            "galactic-plane" => new(name, Signals("galactic-plane.parquet"), Signals("galactic-plane-periods.csv")),
            "quasars" => new(name, Signals("quasars.parquet")),
            "ztf-long" => new(name, Signals("ztf-long.parquet")),
            "ztf-shuffled" => new(name, Shuffled(Signals("ztf-long.parquet"))),
            _ => throw new ArgumentException($"There is no set of periods called '{name}'."),
        };

    /// <summary>Magnitudes of ±99 stand for none.</summary>
    private static string Lyrae =>
        "select \"#id\" objectId, mjd, band, flux mag, error magerr, ra, dec "
        + $"from {DuckDb.Quote(Needs.Data("public/rr-lyrae/s82rrl_source.parquet"))} where flux between 0 and 40";

    private static string LyraePeriods =>
        "select \"#id\" objectId, P period, type "
        + $"from {DuckDb.Quote(Needs.Data("public/rr-lyrae/s82rrl_object.parquet"))}";

    /// <summary>Writes the curves of every so manyth object, in the order of their ids.</summary>
    public string Write(TempFolder folder, string extension, int every = 1)
    {
        string path = folder[$"{Name}.{extension}"];
        string chosen = $"from ({Curves}) qualify dense_rank() over (order by objectId) % {every} = 0";
        DuckDb.Query($"copy ({chosen} order by objectId, mjd) to {DuckDb.Quote(path)}");
        return path;
    }

    /// <summary>Searches as the tool does with no options. The outcomes are in the order of the ids.</summary>
    public Outcome[] Search(TempFolder folder, int every = 1)
    {
        var ml = new MLContext(seed: 1);
        PeriodTable table = ml.FindPeriods(ml.Data.LoadLightCurves(Write(folder, "parquet", every)));
        Dictionary<string, object?[]> truth = DuckDb
            .Query($"select objectId::text, period::double, type from ({Truth})")
            .ToDictionary(row => (string)row[0]!);
        Outcome Judge(ObjectPeriod found) =>
            truth.TryGetValue(found.ObjectId, out object?[]? row)
                ? new(found, (double)row[1]!, (string)row[2]!, MatchesToAPercent: Name == "galactic-plane")
                : new(found, double.NaN, "", MatchesToAPercent: false);
        return [.. table.Objects.OrderBy(found => found.Key).Select(Judge)];
    }

    private static string Signals(string file) => $"from {DuckDb.Quote(Needs.Data($"signals/{file}"))}";

    /// <summary>One random band a night, on so many random nights. At the SDSS a night lies within one MJD.</summary>
    private static string Thinned(int nights) =>
        $"""
            from (from ({Lyrae})
                qualify 1 = row_number()
                    over (partition by objectId, floor(mjd) order by md5(concat(objectId, mjd, band))))
            qualify row_number() over (partition by objectId order by md5(concat(objectId, floor(mjd)))) <= {nights}
            """;

    private static string Shuffled(string curves) =>
        $"""
            select objectId, mjd, band, mag, magerr
            from (select objectId, mjd, band, row_number() over (partition by objectId order by mjd) place {curves})
            join (select objectId, mag, magerr,
                row_number() over (partition by objectId order by md5(concat(objectId, mjd))) place {curves})
            using (objectId, place)
            """;

    /// <summary>What the search found for one object, beside the published period and type.</summary>
    internal sealed record Outcome(ObjectPeriod Found, double Period, string Type, bool MatchesToAPercent)
    {
        public bool IsWithinTwo => IsRight() || IsRight(2) || IsRight(0.5);

        /// <summary>
        /// Whether the found period, times a factor, folds within a quarter cycle of the published one.
        /// </summary>
        public bool IsRight(double factor = 1) =>
            MatchesToAPercent
                ? Math.Abs((factor * Found.Period / Period) - 1) < 0.01
                : Found.SpanDays * Math.Abs((1 / (factor * Found.Period)) - (1 / Period)) < 0.25;
    }
}
