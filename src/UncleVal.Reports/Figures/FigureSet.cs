using UncleVal.Diagnostics;
using UncleVal.Drawing;

namespace UncleVal.Figures;

/// <summary>A report's figures. One is null when the catalog or the model lacks what it shows.</summary>
internal sealed class FigureSet
{
    public FigureSet(ReportData data)
    {
        var magnitudes = new MagnitudeFigures(data.Metrics, data.Tally);
        var distributions = new DistributionFigures(data.Metrics, data.Tally.Scores);
        var conditions = new ConditionFigures(data.Metrics, data.Tally);
        (Width, Residuals) = (magnitudes.Width(), magnitudes.Residuals());
        (CorrectedWidth, Correction) = data.Metrics.HasModel
            ? (magnitudes.CorrectedWidth(), magnitudes.Correction())
            : (null, null);
        (Histograms, Scores) = (distributions.Residuals(), distributions.Scores());
        (Seeing, Sky, Detectors, Visits) = (
            conditions.Seeing(),
            conditions.Sky(),
            conditions.Detectors(),
            conditions.Visits(data.Visits)
        );
        (Importance, Training) = (ModelFigures.Importance(data), ModelFigures.Training(data.Training));
    }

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
