using UncleVal.Statistics;

namespace UncleVal.Evaluation;

/// <summary>All that an evaluation keeps of the curves that it has seen. The report extends it.</summary>
internal class CalibrationTally : CompositeTally
{
    public CalibrationTally()
    {
        Cells = Part(new Tallies<string, Tallies<int, CellTally>>(() => new(() => new CellTally())));
        (Variable, VariableMeasurements, Lone, Uncorrected) = (
            Part(new Counter()),
            Part(new Counter()),
            Part(new Counter()),
            Part(new Counter())
        );
    }

    /// <summary>By band, then by the index of the magnitude bin.</summary>
    public Tallies<string, Tallies<int, CellTally>> Cells { get; }

    /// <summary>Light curves left out as variable.</summary>
    public Counter Variable { get; }

    /// <summary>Their measurements.</summary>
    public Counter VariableMeasurements { get; }

    /// <summary>Measurements left out for being the only one of their light curve.</summary>
    public Counter Lone { get; }

    /// <summary>Measurements left out because the model gave them no error.</summary>
    public Counter Uncorrected { get; }

    public virtual void Add(WhitenedCurve curve) => Cells[curve.Curve.Band][curve.Bin.Index].Add(curve);
}
