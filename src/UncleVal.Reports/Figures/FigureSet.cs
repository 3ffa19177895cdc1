using UncleVal.Diagnostics;
using UncleVal.Drawing;

namespace UncleVal.Figures;

/// <summary>A report's figures. One is null when the catalog or the model lacks what it shows.</summary>
internal sealed class FigureSet(ReportData data)
{
    public MagnitudeFigures Magnitudes { get; } = new(data.Metrics, data.Tally);

    public UnfilteredFigures Unfiltered { get; } = new(data);

    public DistributionFigures Distributions { get; } = new(data.Metrics, data.Tally.Scores);

    public ConditionFigures Conditions { get; } = new(data.Metrics, data.Tally);

    public Figure? CorrectedWidth => data.Metrics.HasModel ? Magnitudes.CorrectedWidth() : null;

    public Figure? Correction => data.Metrics.HasModel ? Magnitudes.Correction() : null;

    /// <summary>Kept, since it takes many evaluations of the model.</summary>
    public Figure? Importance { get; } = ModelFigures.Importance(data);

    public IEnumerable<Figure> All =>
        new[]
        {
            Magnitudes.Width(),
            CorrectedWidth,
            Unfiltered.Shares(),
            Unfiltered.Rejected(),
            Distributions.Residuals(),
            Magnitudes.Residuals(),
            Correction,
            Distributions.Scores(),
            Conditions.Seeing(),
            Conditions.Sky(),
            Conditions.Detectors(),
            Conditions.Visits(data.Visits),
            Importance,
            ModelFigures.Training(data.Training),
        }.OfType<Figure>();
}
