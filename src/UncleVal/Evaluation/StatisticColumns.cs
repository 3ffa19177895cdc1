namespace UncleVal.Evaluation;

/// <summary>The columns that the text and HTML tables share.</summary>
internal static class StatisticColumns
{
    public static (string Heading, Func<ResidualStatistics, string> Text)[] Scatter { get; } =
    [
        ("robust width", Labels.Width),
        ("std. dev.", s => Labels.WithError(s.StandardDeviation, s.StandardDeviationUncertainty)),
        ("mean", s => Labels.Fixed(s.Mean)),
        ("χ²/dof", s => Labels.Fixed(s.ReducedChiSquared, 2)),
        ("1σ %", s => Labels.Fixed(100 * s.Coverage1Sigma, 1)),
        ("2σ %", s => Labels.Fixed(100 * s.Coverage2Sigma, 1)),
        ("3σ %", s => Labels.Fixed(100 * s.Coverage3Sigma, 2)),
        (">5σ %", s => Labels.Fixed(100 * s.OutlierFraction)),
        ("verdict", s => Labels.Words(s.Verdict)),
    ];

    public static (string Heading, Func<ResidualStatistics, string> Text)[] Normality { get; } =
    [
        ("Kolmogorov-Smirnov", s => Labels.Fixed(s.Normality.KolmogorovSmirnov, 4)),
        ("its p", s => Labels.Significant(s.Normality.KolmogorovSmirnovP)),
        ("Anderson-Darling", s => Labels.Significant(s.Normality.AndersonDarling)),
        ("G-test", s => Labels.Significant(s.Normality.GTest)),
        ("Jarque-Bera", s => Labels.Significant(s.Normality.ExtendedJarqueBera)),
        ("Epps-Pulley", s => Labels.Significant(s.Normality.EppsPulley)),
    ];

    public static string[] Headings(this (string Heading, Func<ResidualStatistics, string> Text)[] columns) =>
        ["cell", "curves", "errors", .. columns.Select(column => column.Heading)];

    /// <summary>A cell's row for the reported errors, and one for the corrected errors if there are any.</summary>
    public static IEnumerable<string[]> Rows(
        this (string Heading, Func<ResidualStatistics, string> Text)[] columns,
        CalibrationCell cell
    )
    {
        IEnumerable<string> Figures(ResidualStatistics statistics) => columns.Select(column => column.Text(statistics));
        yield return [cell.Name, Labels.Count(cell.LightCurves), "reported", .. Figures(cell.Before)];
        if (cell.After is not null)
            yield return ["", "", "corrected", .. Figures(cell.After)];
    }
}
