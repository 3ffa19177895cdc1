using UncleVal.Diagnostics;
using UncleVal.Drawing;

namespace UncleVal.Figures;

/// <summary>A report's figures. One is null when the catalog or the model lacks what it shows.</summary>
internal sealed class FigureSet
{
    public FigureSet(ReportData data)
    {
        var magnitudes = new MagnitudeFigures(data.Metrics, data.Tally);
        Width = magnitudes.Width();
        Residuals = magnitudes.Residuals();
        if (data.Metrics.HasModel)
        {
            CorrectedWidth = magnitudes.CorrectedWidth();
            Correction = magnitudes.Correction();
        }

        var unfiltered = new UnfilteredFigures(data);
        Variables = unfiltered.Shares();
        Rejected = unfiltered.Rejected();

        var distributions = new DistributionFigures(data.Metrics, data.Tally.Scores);
        Histograms = distributions.Residuals();
        Scores = distributions.Scores();

        var conditions = new ConditionFigures(data.Metrics, data.Tally);
        Seeing = conditions.Seeing();
        Sky = conditions.Sky();
        Detectors = conditions.Detectors();
        Visits = conditions.Visits(data.Visits);

        Importance = ModelFigures.Importance(data);
        Training = ModelFigures.Training(data.Training);
    }

    public Figure? Variables { get; }

    public Figure? Rejected { get; }

    public Figure Width { get; }

    public Figure? CorrectedWidth { get; }

    public Figure Histograms { get; }

    public Figure Residuals { get; }

    public Figure? Correction { get; }

    public Figure Scores { get; }

    public Figure? Seeing { get; }

    public Figure? Sky { get; }

    public Figure? Detectors { get; }

    public Figure? Visits { get; }

    public Figure? Importance { get; }

    public Figure? Training { get; }

    public IEnumerable<Figure> All =>
        new[]
        {
            Width,
            CorrectedWidth,
            Variables,
            Rejected,
            Histograms,
            Residuals,
            Correction,
            Scores,
            Seeing,
            Sky,
            Detectors,
            Visits,
            Importance,
            Training,
        }.OfType<Figure>();
}
