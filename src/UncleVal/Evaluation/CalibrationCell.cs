using UncleVal.Evaluation;

namespace UncleVal;

/// <summary>The figures for the constant light curves of one band, one range of magnitude, both, or neither.</summary>
public sealed class CalibrationCell
{
    internal CalibrationCell(CellKey key, CellTally tally)
    {
        Key = key;
        LightCurves = tally.LightCurves.Value;
        Before = new ResidualStatistics(tally.Residuals[0]);
        After = tally.Residuals[1].Groups.Count > 0 ? new ResidualStatistics(tally.Residuals[1]) : null;
    }

    /// <summary>A label such as "all", "r", "18-19 mag" or "r, 18-19 mag".</summary>
    public string Name => Key.Name;

    /// <summary>The band, or null for all bands together.</summary>
    public string? Band => Key.Band;

    /// <summary>
    /// The bright end of the AB magnitudes, included. Null for all magnitudes, and when <see cref="IsTooFaint"/>.
    /// </summary>
    public double? MagnitudeMin => Key.MagnitudeMin;

    /// <summary>The faint end of that range, not included.</summary>
    public double? MagnitudeMax => Key.MagnitudeMax;

    /// <summary>
    /// Whether these light curves have no magnitude, because their mean science flux is below three times its error.
    /// </summary>
    public bool IsTooFaint => Key.IsTooFaint;

    /// <summary>The verdict on the corrected errors, or on the reported ones when there is no model.</summary>
    public CalibrationVerdict Verdict => Judged.Verdict;

    /// <summary>The number of light curves.</summary>
    public long LightCurves { get; }

    /// <summary>The number of their measurements.</summary>
    public long Measurements => Before.Count + LightCurves;

    /// <summary>The residuals under the reported errors.</summary>
    public ResidualStatistics Before { get; }

    /// <summary>
    /// The residuals of the same measurements under the corrected errors, or null without a model or a CorrectedFluxErr
    /// column.
    /// </summary>
    public ResidualStatistics? After { get; }

    internal CellKey Key { get; }

    internal MagnitudeBin? Bin => Key.Bin;

    internal ResidualStatistics Judged => After ?? Before;

    /// <summary><see cref="Before"/>, then <see cref="After"/> if there is a model.</summary>
    internal IReadOnlyList<ResidualStatistics> Sides => After is null ? [Before] : [Before, After];
}
