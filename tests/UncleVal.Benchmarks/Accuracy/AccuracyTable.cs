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
        new(
            "noise binned",
            () =>
                new[] { RealSurvey.Catalina, RealSurvey.Ogle, RealSurvey.ZtfLong }.SelectMany(survey =>
                    NoiseTargets.Binned(new Detrended(survey))
                ),
            IsReal: true
        ),
        new("noise own", () => NoiseTargets.OwnWidths(new Detrended(RealSurvey.Catalina)), IsReal: true),
        new("noise pairs", () => [NoiseTargets.PairsWithinNights(new Detrended(RealSurvey.RubinAlerts))], IsReal: true),
        new("noise means", SimulatedNoise.ErrorsOfMeans),
        new("noise survival", SimulatedNoise.SlowDrifts),
        new("noise survival", () => SimulatedNoise.SlowDrifts(new Detrended(RealSurvey.ZtfLong)), IsReal: true),
        new("noise survival", SimulatedNoise.BrightnessRanges),
        new("noise survival", SimulatedNoise.HalfVary),
        new("noise long", () => SimulatedNoise.FewLongCurves(points: 200_000)),
        new("detrending signals", DetrendingTargets.SignalsSurvive, IsReal: true),
        new("variables null", () =>
            SearchTargets.Fields.SelectMany(field =>
                SearchTargets.Simulated(field.Epochs, field.Objects, seeds: 6, findsPeriods: false)
            )
        ),
        new("variables nights", () => SearchTargets.WithNightNoise(4000, seeds: 6, findsPeriods: true)),
        new("variables planted", () =>
            [PlantedSignals.Drifts(2000), PlantedSignals.WholeRange(2000), PlantedSignals.LoneDips(2000)]
        ),
        new("variables transients", () => KnownSignals.Transients(findsPeriods: true), IsReal: true),
        new("variables microlensing", () => KnownSignals.Microlensing(findsPeriods: true), IsReal: true),
        new("variables quasars", () => KnownSignals.Quasars(findsPeriods: true), IsReal: true),
        new("variables alerts", KnownSignals.RubinAlerts, IsReal: true),
        new("variables peers peers-ztf", () => Injections(RealSurvey.ZtfDr19), IsReal: true),
        new("variables peers peers-catalina", () => Injections(RealSurvey.Catalina), IsReal: true),
        new("variables peers peers-ogle", () => Injections(RealSurvey.Ogle), IsReal: true),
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

    private static IEnumerable<Figure> Injections(RealSurvey survey) =>
        from signal in (Signal[])[Signal.Sinusoid, Signal.Flare, Signal.Eclipse]
        from figure in SearchTargets.Injected(survey, signal, seeds: 2, findsPeriods: true)
        select figure;

    private sealed record Group(string Names, Func<IEnumerable<Figure>> Measure, bool IsReal = false);
}
