using UncleVal.Evaluation;
using UncleVal.Statistics;

namespace UncleVal;

/// <summary>Several models in order of their gain on the same light curves, from <c>ml.RankCalibrations</c>.</summary>
public sealed class ModelRanking
{
    internal ModelRanking(IReadOnlyDictionary<string, CalibrationMetrics> evaluated, SplitBoundaries splits)
    {
        KeyValuePair<string, CalibrationMetrics>[] bestFirst =
        [
            .. evaluated
                .OrderByDescending(entry => entry.Value.Unfiltered.Gain)
                .ThenBy(entry => entry.Key, StringComparer.Ordinal),
        ];
        GroupedMean best = bestFirst[0].Value.Unfiltered.Tally.Gain;
        if (best.Count == 0)
        {
            throw new UncleValException(
                $"The models cannot be ranked: no light curve has the {LogScore.MinimumLength} usable measurements "
                    + "that a gain needs. Evaluate them one at a time, and compare their widths."
            );
        }

        List<RankedModel> models = [];
        foreach ((string name, CalibrationMetrics metrics) in bestFirst)
        {
            GroupedMean gain = metrics.Unfiltered.Tally.Gain;
            if (!gain.IsPairedWith(best))
            {
                throw new UncleValException(
                    $"The models '{bestFirst[0].Key}' and '{name}' do not read the same measurements, so their gains "
                        + "cannot be compared. Rank models that correct the same columns."
                );
            }
            models.Add(new RankedModel(name, metrics, best.Minus(gain)));
        }
        Models = models;
        Splits = splits;
    }

    /// <summary>The model with the highest gain first.</summary>
    public IReadOnlyList<RankedModel> Models { get; }

    /// <summary>The model with the highest gain. It may still be worse than the reported errors.</summary>
    public RankedModel Best => Models[0];

    /// <summary>Where the splits met, for all the models.</summary>
    public SplitBoundaries Splits { get; }

    /// <summary>
    /// The JSON object of the best model's metrics, with the keys <c>model</c> and <c>ranking</c> added.
    /// </summary>
    public string ToJson() => MetricsJson.Write(this);

    /// <summary>Which model is best and how surely, and a table of all.</summary>
    public override string ToString() => RankingText.Write(this);
}
