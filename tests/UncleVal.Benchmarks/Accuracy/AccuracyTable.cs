namespace UncleVal.Benchmarks.Accuracy;

/// <summary>The tables of docs/accuracy.md that set figures against their targets.</summary>
internal static class AccuracyTable
{
    private static readonly Group[] Groups =
    [
        new("truth", KnownTruth.LikeDp1),
        new("truth dirty", KnownTruth.Dirty),
        new("truth", KnownTruth.Interacting),
        new("truth", KnownTruth.Overestimated),
        new("truth", KnownTruth.AlreadyRight),
        new("truth steep", KnownTruth.SteepInFlux),
        new("truth", KnownTruth.Rippled),
        new("truth", KnownTruth.HeavyTails),
        new("truth", KnownTruth.Small),
        new("filter", FilterRates.Constants),
        new("filter", () => FilterRates.RRLyrae(Needs.Data("public/rr-lyrae/s82rrl_source.parquet")), IsReal: true),
        new("detrending ztf", DetrendingTargets.Ztf, IsReal: true),
        new(
            "detrending sparse",
            () => RealSurvey.All[1..].SelectMany(DetrendingTargets.AgainstCalibration),
            IsReal: true
        ),
        new("detrending signals", DetrendingTargets.SignalsSurvive, IsReal: true),
        new("variables null", () =>
            SearchTargets.Fields.SelectMany(field =>
                SearchTargets.Simulated(field.Epochs, field.Objects, [1, 2, 3, 4, 5, 6])
            )
        ),
        new(
            "variables recall",
            () => SearchTargets.Injected(RealSurvey.ZtfDr19, Signal.Sinusoid, seeds: 3),
            IsReal: true
        ),
        new("variables peers", OtherInjections, IsReal: true),
        new(
            "variables lyrae",
            () => SearchTargets.RRLyrae(Needs.Data("public/rr-lyrae/s82rrl_source.parquet")),
            IsReal: true
        ),
    ];

    /// <summary>Prints the groups that have any of the words among their names, or all of them.</summary>
    public static void Run(TextWriter output, string[] words)
    {
        bool hasData = Directory.Exists(Needs.DataRoot);
        if (!hasData)
        {
            Console.Error.WriteLine(
                "The rows on real data are left out: set UNCLEVAL_TEST_DATA to the folder that holds it."
            );
        }

        output.WriteLine("| case | figure | measured | target |\n| --- | --- | --- | --- |");
        IEnumerable<Group> chosen = Groups.Where(group =>
            words.Length == 0 || group.Names.Split(' ').Intersect(words).Any()
        );
        foreach (Figure figure in chosen.Where(group => hasData || !group.IsReal).SelectMany(group => group.Measure()))
            output.WriteLine(figure.TableRow);
    }

    /// <summary>DP1's sample has so few objects that it needs more injections.</summary>
    private static IEnumerable<Figure> OtherInjections() =>
        from survey in (RealSurvey[])[RealSurvey.ZtfDr19, RealSurvey.Catalina, RealSurvey.Ogle, RealSurvey.Dp1[0]]
        from signal in (Signal[])[Signal.Sinusoid, Signal.Flare, Signal.Eclipse]
        where survey != RealSurvey.ZtfDr19 || signal != Signal.Sinusoid
        from figure in SearchTargets.Injected(survey, signal, seeds: survey.InMagnitudes ? 2 : 6)
        select figure;

    private sealed record Group(string Names, Func<IEnumerable<Figure>> Measure, bool IsReal = false);
}
