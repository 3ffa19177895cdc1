using UncleVal.Evaluation;
using UncleVal.Statistics;

namespace UncleVal;

/// <summary>
/// Whether a catalog's errors are right, before and after a model: overall, and by band and magnitude.
/// </summary>
public sealed class CalibrationMetrics
{
    /// <summary>A loss against the reported errors, in nats a measurement, that is too small to matter.</summary>
    private const double NegligibleLoss = 0.01;

    /// <summary>
    /// Under Gaussian noise the log score favours errors that are somewhat too small, the more so in short curves. A
    /// model that rightly enlarges them can lose up to about this much more, over the curves' length.
    /// </summary>
    private const double ShortCurveLoss = 0.15;

    /// <param name="tally">At least one constant light curve.</param>
    /// <param name="options">What it was gathered with.</param>
    internal CalibrationMetrics(CalibrationTally tally, EvaluationOptions options)
    {
        Split = options.Split;
        Tolerance = options.Tolerance;
        MaxVariableFraction = options.MaxVariableFraction;
        VariableLightCurves = tally.Variable.Value;
        UncorrectedMeasurements = tally.Uncorrected.Value;

        CellKey[] keys = tally.Constant.Keys(options.MagnitudeBinWidth);
        var cells = new CalibrationCell[keys.Length];
        Parallel.For(0, keys.Length, i => cells[i] = new CalibrationCell(keys[i], tally.Constant.Total(keys[i])));
        for (int side = 0; side < cells[0].Sides.Count; side++)
            new VerdictRule(Tolerance).Judge([.. cells.Select(cell => cell.Sides[side])]);

        Cells = cells;
        ByBand = [.. cells.Where(cell => cell is { Band: not null, Bin: null })];
        ByMagnitude = [.. cells.Where(cell => cell is { Band: null, Bin: not null })];
        ByBandAndMagnitude = [.. cells.Where(cell => cell is { Band: not null, Bin: not null })];
        Miscalibrated = [.. cells.Where(cell => IsWrong(cell.Verdict))];
        TooLittleData = [.. cells.Where(cell => cell.Verdict == CalibrationVerdict.TooLittleData)];

        UnfilteredCells =
        [
            .. tally
                .Unfiltered.Keys(options.MagnitudeBinWidth)
                .Where(key => key.Band is null || key.Bin is null)
                .Select(key => new UnfilteredCell(key, tally.Unfiltered.Total(key), HasModel, MaxVariableFraction)),
        ];
        UnfilteredByBand = [.. UnfilteredCells.Where(cell => cell.Band is not null)];
        UnfilteredByMagnitude = [.. UnfilteredCells.Where(cell => cell.Key.Bin is not null)];
    }

    /// <summary>
    /// True when <see cref="Overall"/> is shown to be calibrated, no cell is shown to be miscalibrated, and neither
    /// <see cref="HasExcessVariables"/> nor <see cref="IsWorseThanReported"/> holds.
    /// </summary>
    public bool IsCalibrated =>
        Overall.Verdict == CalibrationVerdict.Calibrated
        && Miscalibrated.Count == 0
        && !HasExcessVariables
        && !IsWorseThanReported;

    /// <summary>
    /// Whether, overall or in any band or magnitude bin, far more light curves look variable or were removed by the
    /// filter than true variables explain. The widths then describe only the stars that behave.
    /// </summary>
    public bool HasExcessVariables => UnfilteredCells.Any(cell => cell.HasExcessVariables);

    /// <summary>
    /// Whether the model does harm: its gain is clearly negative, or the reported errors
    /// were right in every cell and the corrected ones are wrong overall.
    /// </summary>
    public bool IsWorseThanReported => HasClearLoss || (WasRightAsReported && IsWrong(Overall.Verdict));

    /// <summary>All light curves, with no variability filter: the gain, and the share that look variable.</summary>
    public UnfilteredCell Unfiltered => UnfilteredCells[0];

    /// <summary>The same for each band.</summary>
    public IReadOnlyList<UnfilteredCell> UnfilteredByBand { get; }

    /// <summary>The same for each magnitude bin, from bright to faint.</summary>
    public IReadOnlyList<UnfilteredCell> UnfilteredByMagnitude { get; }

    /// <summary>All constant light curves together.</summary>
    public CalibrationCell Overall => Cells[0];

    /// <summary>Each band: ugrizy first, then others by name.</summary>
    public IReadOnlyList<CalibrationCell> ByBand { get; }

    /// <summary>Each magnitude bin that holds data, from bright to faint, with all bands together.</summary>
    public IReadOnlyList<CalibrationCell> ByMagnitude { get; }

    /// <summary>Each magnitude bin that holds data in each band.</summary>
    public IReadOnlyList<CalibrationCell> ByBandAndMagnitude { get; }

    /// <summary>The cells, of any kind, whose errors are too small or too large.</summary>
    public IReadOnlyList<CalibrationCell> Miscalibrated { get; }

    /// <summary>The cells, of any kind, that have too little data for a verdict.</summary>
    public IReadOnlyList<CalibrationCell> TooLittleData { get; }

    /// <summary>The objects that were evaluated.</summary>
    public DataSplit Split { get; }

    /// <summary>How far a robust width was allowed to be from 1.</summary>
    public double Tolerance { get; }

    /// <summary>The light curves of the split that were left out as variable.</summary>
    public long VariableLightCurves { get; }

    /// <summary>
    /// The measurements that were left out, before and after, because the model gave them no finite, positive error.
    /// </summary>
    public long UncorrectedMeasurements { get; }

    /// <summary>The ways in which the light curves are unlike the model's training data.</summary>
    public IReadOnlyList<ModelMismatch> Mismatches { get; internal init; } = [];

    internal IReadOnlyList<CalibrationCell> Cells { get; }

    /// <summary>The whole, then each band, then each magnitude bin.</summary>
    internal IReadOnlyList<UnfilteredCell> UnfilteredCells { get; }

    internal double MaxVariableFraction { get; }

    internal bool HasModel => Overall.After is not null;

    /// <summary>Whether "after" is the detrended flux.</summary>
    internal bool IsDetrended { get; init; }

    /// <summary>Whether the data was recognised as a set that was held out of training.</summary>
    internal bool IsHeldOut { get; init; }

    /// <summary>Whether objects were passed over for being in other splits, though the user chose no split.</summary>
    internal bool IsSplitByDefault { get; init; }

    /// <summary>Whether the model was fitted to every split of its own catalog.</summary>
    internal bool ModelSawEverySplit { get; init; }

    internal bool HasClearLoss
    {
        get
        {
            bool mendsWidths = Overall.Before.RobustWidth > Overall.Judged.RobustWidth && Miscalibrated.Count == 0;
            double length = (double)Unfiltered.Measurements / Unfiltered.LightCurves;
            double allowed = NegligibleLoss + (mendsWidths ? ShortCurveLoss / length : 0);
            return Unfiltered.Gain < -allowed && Unfiltered.Gain < -2 * Unfiltered.GainUncertainty;
        }
    }

    private bool WasRightAsReported =>
        Overall.Before.Verdict == CalibrationVerdict.Calibrated && !Cells.Any(cell => IsWrong(cell.Before.Verdict));

    /// <summary>Every figure as one JSON object, with null for what cannot be computed.</summary>
    public string ToJson() => MetricsJson.Write(this);

    /// <summary>One screen for a terminal: the verdict, what is wrong and where, and what to do next.</summary>
    public string ToSummary() => SummaryText.Write(this);

    /// <summary>The verdict, followed by the full tables for a terminal.</summary>
    /// <param name="everyCell">
    /// Whether the cells of one band and one magnitude get all their figures, and not only their widths.
    /// </param>
    public string ToTable(bool everyCell = false) => MetricsText.Write(this, everyCell);

    /// <summary>The verdict in a few plain sentences, one a line.</summary>
    public override string ToString() => string.Join('\n', Findings.Of(this));

    internal CalibrationCell? Find(string? band, MagnitudeBin? bin) =>
        Cells.FirstOrDefault(cell => cell.Band == band && cell.Bin == bin);

    /// <summary>Computes the normality tests on all cores, for a caller who is about to print them.</summary>
    internal void ComputeNormalityTests() =>
        Parallel.ForEach(Cells.SelectMany(cell => cell.Sides), statistics => _ = statistics.Normality);

    private static bool IsWrong(CalibrationVerdict verdict) =>
        verdict is CalibrationVerdict.ErrorsTooSmall or CalibrationVerdict.ErrorsTooLarge;
}
