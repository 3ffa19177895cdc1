using UncleVal.Evaluation;
using UncleVal.Statistics;

namespace UncleVal;

/// <summary>
/// The figures for all light curves of five or more measurements in one band, one range of magnitude, or the whole
/// split. No variability filter is applied, so it cannot hide the curves whose errors are wrong. A figure without any
/// such curve is NaN.
/// </summary>
public sealed class UnfilteredCell
{
    /// <summary>
    /// A share must stand this many standard errors above half the limit, since many cells are tested.
    /// </summary>
    private const double Significance = 3;

    /// <summary>A few true variables among a handful of bright stars are no excess.</summary>
    private const double MinVariables = 5;

    internal UnfilteredCell(CellKey key, UnfilteredTally tally, bool hasModel, double maxVariableFraction)
    {
        Key = key;
        Tally = tally;
        LightCurves = tally.Removed.Count;
        Measurements = tally.Gain.Count;
        RemovedFraction = tally.Removed.Mean;
        LookVariableBefore = tally.LookVariable[0].Mean;
        if (hasModel)
        {
            LookVariableAfter = tally.LookVariable[1].Mean;
            Gain = tally.Gain.Mean;
            GainUncertainty = tally.Gain.StandardError;
        }
        HasTooManyRemoved = IsExcess(tally.Removed, maxVariableFraction);
        HasTooManyLookVariable = IsExcess(tally.LookVariable[hasModel ? 1 : 0], maxVariableFraction);
    }

    /// <summary>A label such as "all", "r" or "18-19 mag".</summary>
    public string Name => Key.Name;

    /// <inheritdoc cref="CalibrationCell.Band"/>
    public string? Band => Key.Band;

    /// <inheritdoc cref="CalibrationCell.MagnitudeMin"/>
    public double? MagnitudeMin => Key.MagnitudeMin;

    /// <inheritdoc cref="CalibrationCell.MagnitudeMax"/>
    public double? MagnitudeMax => Key.MagnitudeMax;

    /// <inheritdoc cref="CalibrationCell.IsTooFaint"/>
    public bool IsTooFaint => Key.IsTooFaint;

    /// <summary>The number of light curves.</summary>
    public long LightCurves { get; }

    /// <summary>The number of their measurements.</summary>
    public long Measurements { get; }

    /// <summary>
    /// How much better the model predicts each measurement's distance from the rest of its curve than the reported
    /// errors do, in nats a measurement, or null without a model. A value within ±0.01 says little.
    /// </summary>
    public double? Gain { get; }

    /// <summary>The standard error of <see cref="Gain"/>, which treats objects as independent.</summary>
    public double? GainUncertainty { get; }

    /// <summary>The share of the curves that were left out of the widths as variable.</summary>
    public double RemovedFraction { get; }

    /// <summary>The share of the curves whose χ² has p &lt; 0.001 under the reported errors.</summary>
    public double LookVariableBefore { get; }

    /// <summary>The same under the corrected errors, or null without a model.</summary>
    public double? LookVariableAfter { get; }

    /// <summary>
    /// Whether the share that was removed, or the share that looks variable in the end, is above
    /// <see cref="EvaluationOptions.MaxVariableFraction"/>, and there are enough objects to be sure of an excess.
    /// </summary>
    public bool HasExcessVariables => HasTooManyRemoved || HasTooManyLookVariable;

    internal CellKey Key { get; }

    internal UnfilteredTally Tally { get; }

    internal bool HasTooManyRemoved { get; }

    internal bool HasTooManyLookVariable { get; }

    /// <summary>Under the errors that the verdict is about.</summary>
    internal double LookVariable => LookVariableAfter ?? LookVariableBefore;

    private static bool IsExcess(GroupedMean share, double limit)
    {
        double observed = share.Mean;
        if (share.Groups < VerdictRule.MinGroups || observed <= limit)
            return false;

        // An object's bands vary together, so its curves count as fewer independent ones.
        double independent =
            observed < 1
                ? Math.Min(share.Count, observed * (1 - observed) / Math.Pow(share.StandardError, 2))
                : share.Groups;
        double usual = limit / 2;
        double error = Math.Sqrt(usual * (1 - usual) / independent);
        return observed * independent >= MinVariables && observed - usual > Significance * error;
    }
}
