using UncleVal.Statistics;

namespace UncleVal.Evaluation;

/// <summary>All light curves of one cell that are long enough to score, whatever the filter says of them.</summary>
internal sealed class UnfilteredTally : CompositeTally
{
    public UnfilteredTally()
    {
        Gain = Part(new GroupedMean());
        Removed = Part(new GroupedMean());
        LookVariable = [Part(new GroupedMean()), Part(new GroupedMean())];
    }

    /// <summary>Over measurements.</summary>
    public GroupedMean Gain { get; }

    /// <summary>The share of the curves that the filter removed.</summary>
    public GroupedMean Removed { get; }

    /// <summary>The share that fail the χ² test, under the reported errors and under the corrected ones.</summary>
    public GroupedMean[] LookVariable { get; }

    public void Add(WhitenedCurve curve)
    {
        int count = curve.Curve.Count;
        Gain.Add(curve.Gain(), count, curve.Hash);
        Removed.Add(curve.Curve.IsVariable ? 1 : 0, 1, curve.Hash);
        for (int side = 0; side < curve.Sides; side++)
        {
            bool looksVariable = ChiSquaredTest.LooksVariable(curve.ChiSquared(side), count - 1);
            LookVariable[side].Add(looksVariable ? 1 : 0, 1, curve.Hash);
        }
    }
}
