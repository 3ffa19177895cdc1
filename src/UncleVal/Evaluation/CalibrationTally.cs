using UncleVal.Statistics;

namespace UncleVal.Evaluation;

/// <summary>All that an evaluation keeps of the curves that it has seen. The report extends it.</summary>
internal class CalibrationTally : CompositeTally
{
    public CalibrationTally()
    {
        Constant = Part(new TallyGrid<CellTally>());
        Unfiltered = Part(new TallyGrid<UnfilteredTally>());
        Variable = Part(new Counter());
        VariableMeasurements = Part(new Counter());
        Lone = Part(new Counter());
        Uncorrected = Part(new Counter());
        RanksWithOtherSplits = Part(new Counter());
    }

    public TallyGrid<CellTally> Constant { get; }

    public TallyGrid<UnfilteredTally> Unfiltered { get; }

    /// <summary>Light curves left out as variable.</summary>
    public Counter Variable { get; }

    /// <summary>Their measurements.</summary>
    public Counter VariableMeasurements { get; }

    /// <summary>Measurements left out for being the only one of their light curve.</summary>
    public Counter Lone { get; }

    /// <summary>Measurements left out because the model gave them no error.</summary>
    public Counter Uncorrected { get; }

    /// <summary>The processes whose data also held objects of the splits that were not evaluated.</summary>
    public Counter RanksWithOtherSplits { get; }

    /// <summary>Adds a constant curve of at least two measurements.</summary>
    public virtual void Add(WhitenedCurve curve) => Constant.Of(curve).Add(curve);

    /// <summary>Adds any curve of at least <see cref="LogScore.MinimumLength"/> measurements.</summary>
    public virtual void AddUnfiltered(WhitenedCurve curve) => Unfiltered.Of(curve).Add(curve);
}
