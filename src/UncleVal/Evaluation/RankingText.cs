namespace UncleVal.Evaluation;

/// <summary>A ranking in words and as a table, for the terminal and the report.</summary>
internal static class RankingText
{
    public const string Note =
        "The gain is over the reported errors, in nats a measurement. Differences are paired by object.";

    /// <summary>Paired differences are often a few ten-thousandths.</summary>
    private const int Decimals = 4;

    public static string Write(ModelRanking ranking) =>
        $"{Verdict(ranking)}\n\n{TextColumns.Format(Rows(ranking))}\n{Note}";

    public static string Verdict(ModelRanking ranking)
    {
        string best = Quoted(ranking.Best);
        if (ranking.Models.All(model => model.Metrics.IsWorseThanReported))
            return $"Every model is worse than the reported errors. {best} loses least.";

        string[] tied = [.. ranking.Models.Skip(1).Where(model => model.IsTiedWithBest).Select(Quoted)];
        string verdict = $"The best model by gain is {best}";
        if (tied.Length > 0)
            verdict += $", but these data cannot tell it from {string.Join(" or ", tied)}";
        else if (ranking.Models.Count > 1)
            verdict += ", by more than chance";

        // The gain can favour errors that are somewhat too small, so the widths get their say.
        RankedModel? calibrated = ranking.Models.FirstOrDefault(model => model.Metrics.IsCalibrated);
        return calibrated is null || calibrated == ranking.Best
            ? $"{verdict}."
            : $"{verdict}. The best that is shown to be calibrated is {Quoted(calibrated)}.";
    }

    /// <summary>The headings, then a row for each model.</summary>
    public static string[][] Rows(ModelRanking ranking)
    {
        List<string[]> rows =
        [
            ["model", "gain", "behind the best", "robust width", "look variable", "verdict"],
        ];
        foreach (RankedModel model in ranking.Models)
        {
            UnfilteredCell all = model.Metrics.Unfiltered;
            string behind = Labels.WithError(model.BehindBest, model.BehindBestUncertainty, Decimals);
            rows.Add([
                Labels.Printable(model.Name),
                Labels.Gain(all.Gain, all.GainUncertainty, Decimals),
                model == ranking.Best ? "" : behind,
                Labels.Fixed(model.Metrics.Overall.Judged.RobustWidth, 2),
                Labels.Share(all.LookVariable),
                Labels.Words(Findings.OutcomeOf(model.Metrics)),
            ]);
        }
        return [.. rows];
    }

    private static string Quoted(RankedModel model) => $"'{Labels.Printable(model.Name)}'";
}
