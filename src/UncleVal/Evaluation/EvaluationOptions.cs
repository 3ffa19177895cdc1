namespace UncleVal;

/// <summary>Which light curves an evaluation uses, and how it judges them.</summary>
public sealed record EvaluationOptions
{
    private DataSplit? split;

    /// <summary>
    /// The objects to evaluate. Unless it is set, they are those that training never sees: the test split, or all of a
    /// data set that <c>SplitByObject</c>, <c>TrainTestSplit</c> or <c>CrossValidationSplit</c> held out. Set it to
    /// <see cref="DataSplit.All"/> for any other data that the model has not seen, such as another catalog.
    /// </summary>
    public DataSplit Split
    {
        get => split ?? DataSplit.Test;
        set => split = value;
    }

    /// <summary>The objects, bands and visits to keep, as in training.</summary>
    public TrainingCuts Cuts { get; set; } = new();

    /// <summary>
    /// Where the splits meet. Null takes the boundaries that the model was trained with, or else the usual ones.
    /// </summary>
    public SplitBoundaries? Splits { get; set; }

    /// <summary>
    /// How variable stars are found and left out. Light curves already marked in an <c>IsVariable</c> column are left
    /// out too.
    /// </summary>
    public VariabilityFilter VariabilityFilter { get; set; }

    /// <summary>The thresholds of <see cref="VariabilityFilter.Classic"/>.</summary>
    public ClassicThresholds ClassicThresholds { get; set; } = new();

    /// <summary>The columns to read. Null takes the model's, or else the standard ones.</summary>
    public InputColumnNames? InputColumns { get; set; }

    /// <summary>The width of the magnitude bins, from 0.1 to 10 mag. Their edges are its multiples.</summary>
    public double MagnitudeBinWidth { get; set; } = 1;

    /// <summary>
    /// How far a robust width may be from 1 before it counts as miscalibrated: above 0, and at most 0.5.
    /// </summary>
    public double Tolerance { get; set; } = 0.05;

    /// <summary>
    /// The share of light curves that may look variable, or be removed by the filter, before the verdict objects: above
    /// 0, and at most 1. One or two stars in a hundred truly vary. Raise it for a catalog that was chosen for
    /// variability.
    /// </summary>
    public double MaxVariableFraction { get; set; } = 0.1;

    /// <summary>
    /// Whether light curves unlike the model's training data are an error. Otherwise each <see cref="ModelMismatch"/>
    /// is logged as a warning.
    /// </summary>
    public bool Strict { get; set; }

    /// <summary>
    /// The processes that share the work, or null for this one alone. Each passes its own share of the objects, as a
    /// catalog loaded with the same cluster gives it, and gets the metrics of all.
    /// </summary>
    public Cluster? Cluster { get; set; }

    internal bool IsSplitChosen => split is not null;

    internal EvaluationOptions CheckedCopy()
    {
        ArgumentNullException.ThrowIfNull(Cuts);
        if (!Enum.IsDefined(Split) || !Enum.IsDefined(VariabilityFilter))
            throw new ArgumentException("The split and the variability filter must each be one of their named values.");
        if (MagnitudeBinWidth is not (>= 0.1 and <= 10))
            throw new ArgumentException("EvaluationOptions.MagnitudeBinWidth must be from 0.1 to 10 mag.");
        if (Tolerance is not (> 0 and <= 0.5))
        {
            throw new ArgumentException(
                "EvaluationOptions.Tolerance must be above 0 and at most 0.5; 0.05 allows widths from 0.95 to 1.05."
            );
        }
        if (MaxVariableFraction is not (> 0 and <= 1))
            throw new ArgumentException("EvaluationOptions.MaxVariableFraction must be above 0 and at most 1.");
        if (Cuts.MinColor >= Cuts.MaxColor)
            throw new ArgumentException("TrainingCuts.MinColor must be below TrainingCuts.MaxColor.");
        ClassicThresholds.Validate();
        return this with { };
    }
}
