namespace UncleVal.Benchmarks.Accuracy;

/// <summary>The table of docs/accuracy.md.</summary>
internal static class AccuracyTable
{
    public static void Run(TextWriter output)
    {
        List<Func<IEnumerable<Figure>>> groups =
        [
            KnownTruth.LikeDp1,
            KnownTruth.Dirty,
            KnownTruth.Interacting,
            KnownTruth.Overestimated,
            KnownTruth.AlreadyRight,
            KnownTruth.SteepInFlux,
            KnownTruth.Rippled,
            KnownTruth.HeavyTails,
            KnownTruth.Small,
            FilterRates.Constants,
        ];
        if (Directory.Exists(Needs.DataRoot))
        {
            groups.Add(() => FilterRates.RRLyrae(Needs.Data("public/rr-lyrae/s82rrl_source.parquet")));
        }
        else
        {
            Console.Error.WriteLine(
                "The rows on real data are left out: set UNCLEVAL_TEST_DATA to the folder that holds it."
            );
        }

        output.WriteLine("| case | figure | measured | target |\n| --- | --- | --- | --- |");
        foreach (Figure figure in groups.SelectMany(group => group()))
            output.WriteLine(figure.TableRow);
    }
}
