using UncleVal.Statistics;

namespace UncleVal.Evaluation;

/// <summary>The constant light curves of one cell.</summary>
internal sealed class CellTally : CompositeTally
{
    public CellTally()
    {
        LightCurves = Part(new Counter());
        Residuals = [Part(new ResidualTally()), Part(new ResidualTally())];
    }

    public Counter LightCurves { get; }

    /// <summary>Under the reported errors, and under the corrected ones.</summary>
    public ResidualTally[] Residuals { get; }

    public void Add(WhitenedCurve curve)
    {
        LightCurves.Value++;
        for (int side = 0; side < curve.Sides; side++)
            Residuals[side].Add(curve.Z(side), curve.Hash);
    }
}
