using UncleVal.Evaluation;
using UncleVal.Rows;
using UncleVal.Statistics;

namespace UncleVal;

/// <summary>
/// Whether a catalog's errors are right, before and after a model: overall, and by band and magnitude.
/// </summary>
public sealed class CalibrationMetrics
{
    /// <param name="tally">At least one light curve.</param>
    /// <param name="options">What it was gathered with.</param>
    internal CalibrationMetrics(CalibrationTally tally, EvaluationOptions options)
    {
        (Split, Tolerance) = (options.Split, options.Tolerance);
        (VariableLightCurves, UncorrectedMeasurements) = (tally.Variable.Value, tally.Uncorrected.Value);

        var found = new BandSet();
        foreach (string band in tally.Cells.Items.Keys)
            found.Add(band);
        string[] bands = found.Finish();
        (string Band, int Bin, CellTally Tally)[] parts =
        [
            .. bands.SelectMany(band =>
                tally.Cells[band].Items.OrderBy(cell => cell.Key).Select(cell => (band, cell.Key, cell.Value))
            ),
        ];
        (string? Band, int? Bin)[] keys =
        [
            (null, null),
            .. bands.Select(band => ((string?)band, (int?)null)),
            .. parts.Select(part => part.Bin).Distinct().Order().Select(bin => ((string?)null, (int?)bin)),
            .. parts.Select(part => ((string?)part.Band, (int?)part.Bin)),
        ];
        var cells = new CalibrationCell[keys.Length];
        Parallel.For(0, keys.Length, i =>
        {
            (string? band, int? bin) = keys[i];
            var merged = new CellTally();
            foreach (var part in parts.Where(part => (band ?? part.Band) == part.Band && (bin ?? part.Bin) == part.Bin))
                merged.Merge(part.Tally);
            MagnitudeBin? range = bin is null ? null : new MagnitudeBin(bin.Value, options.MagnitudeBinWidth);
            cells[i] = new CalibrationCell(band, range, merged);
        });
        for (int side = 0; side < cells[0].Sides.Count; side++)
            new VerdictRule(Tolerance).Judge([.. cells.Select(cell => cell.Sides[side])]);

        Cells = cells;
        ByBand = cells[1..(1 + bands.Length)];
        ByMagnitude = cells[(1 + bands.Length)..^parts.Length];
        ByBandAndMagnitude = cells[^parts.Length..];
        Miscalibrated =
        [
            .. cells.Where(cell =>
                cell.Verdict is CalibrationVerdict.ErrorsTooSmall or CalibrationVerdict.ErrorsTooLarge
            ),
        ];
        TooLittleData = [.. cells.Where(cell => cell.Verdict == CalibrationVerdict.TooLittleData)];
    }

    /// <summary>
    /// True when <see cref="Overall"/> is shown to be calibrated, and no cell is shown to be miscalibrated.
    /// </summary>
    public bool IsCalibrated => Overall.Verdict == CalibrationVerdict.Calibrated && Miscalibrated.Count == 0;

    /// <summary>All light curves together.</summary>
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

    internal IReadOnlyList<CalibrationCell> Cells { get; }

    internal bool HasModel => Overall.After is not null;

    /// <summary>Every figure as one JSON object, with null for what cannot be computed.</summary>
    public string ToJson() => MetricsJson.Write(this);

    /// <summary>Tables for a terminal, followed by the verdict.</summary>
    /// <param name="everyCell">
    /// Whether the cells of one band and one magnitude get all their figures, and not only their widths.
    /// </param>
    public string ToTable(bool everyCell = false) => MetricsText.Write(this, everyCell);

    /// <summary>The verdict in a few plain sentences, one a line.</summary>
    public override string ToString() => string.Join('\n', Findings.Of(this));

    internal CalibrationCell? Find(string? band, MagnitudeBin? bin) =>
        Cells.FirstOrDefault(cell => cell.Band == band && cell.Bin == bin);
}
