using UncleVal.Variability;

namespace UncleVal.Search;

/// <summary>
/// Turns the objects' statistics into the rows of the table, the most significant first and the untested last.
/// </summary>
internal static class Ranking
{
    /// <summary>The least p-value that is written, which keeps its logarithm finite for whoever plots it.</summary>
    private const double MinPValue = 1e-300;

    /// <param name="objects">In order of their ids, which settles ties.</param>
    /// <param name="constantStars">The null distribution.</param>
    /// <param name="falseDiscoveryRate">Decides which objects are listed as variable.</param>
    public static ObjectVariability[] Of(
        IReadOnlyList<ObjectStatistics> objects,
        CatalogNull constantStars,
        double falseDiscoveryRate
    )
    {
        double[] logChances = new double[objects.Count];
        Parallel.For(0, objects.Count, i =>
        {
            ObjectFigures figures = objects[i].Figures;
            logChances[i] = objects[i].IsTested
                ? CombinedTest.LogChance(figures.Effects, constantStars.CellOf(figures))
                : double.PositiveInfinity;
        });
        int[] order = [.. Enumerable.Range(0, objects.Count).OrderBy(i => logChances[i])];
        double[] chances =
        [
            .. order.TakeWhile(i => objects[i].IsTested).Select(i => Math.Max(MinPValue, Math.Exp(logChances[i]))),
        ];
        double[] qValues = FalseDiscoveries.QValues(chances);
        int found = qValues.Count(q => q <= falseDiscoveryRate);
        double logThreshold = Math.Log(falseDiscoveryRate * Math.Max(1, found) / Math.Max(1, chances.Length));
        double thresholdDeviate = NormalTail.DeviateOf(logThreshold);

        ObjectVariability RowAt(int rank)
        {
            (Splits.ObjectKey id, ObjectFigures figures) = objects[order[rank]];
            bool isTested = rank < chances.Length;
            bool isMeasured = rank < found && figures.Amplitude.Value > 0;
            return new ObjectVariability
            {
                Key = id,
                Ra = figures.Ra,
                Dec = figures.Dec,
                Significance = isTested ? NormalTail.DeviateOf(logChances[order[rank]]) : double.NaN,
                PValue = isTested ? chances[rank] : double.NaN,
                QValue = isTested ? qValues[rank] : double.NaN,
                Evidence =
                    rank < found
                        ? CombinedTest.Fired(figures.Effects, constantStars.CellOf(figures), logThreshold)
                        : VariabilityEvidence.None,
                Measurements = figures.Measurements,
                Bands = figures.Bands,
                MeanMagnitude = figures.MeanMagnitude,
                Amplitude = isMeasured ? figures.Amplitude.Value : figures.Amplitude.UpperLimit,
                AmplitudeErr = isMeasured ? figures.Amplitude.Error : float.NaN,
                IsUpperLimit = !isMeasured && float.IsFinite(figures.Amplitude.UpperLimit),
                DetectionLimit = isTested
                    ? DetectionLimit(figures, constantStars.CellOf(figures), thresholdDeviate)
                    : float.NaN,
            };
        }

        var rows = new ObjectVariability[order.Length];
        Parallel.For(0, rows.Length, rank => rows[rank] = RowAt(rank));
        return rows;
    }

    /// <summary>
    /// The scatter's effect is the cube root of the reduced χ², less 1. Heavy tails raise the true limit a little.
    /// </summary>
    private static float DetectionLimit(in ObjectFigures figures, NullCell cell, double deviate)
    {
        EmpiricalNull constant = cell[Effects.Scatter];
        double effect =
            constant.Mean + (deviate * double.Hypot(figures.Effects[Effects.Scatter].Error, constant.Spread));
        return (float)(figures.Amplitude.Noise * Math.Sqrt(Math.Max(0, Math.Pow(1 + effect, 3) - 1)));
    }
}
