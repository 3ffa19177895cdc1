namespace UncleVal.Statistics;

/// <summary>The running summary of whitened residuals from which <see cref="ResidualStatistics"/> are made.</summary>
internal sealed class ResidualTally : CompositeTally
{
    private const float ClipLimit = 10;

    private readonly ResidualStore store;
    private readonly MomentTally clipped;

    public ResidualTally()
    {
        store = Part(new ResidualStore());
        clipped = Part(new MomentTally());
        Groups = Part(new ObjectGroups());
    }

    public ObjectGroups Groups { get; }

    /// <summary>The moments of the residuals within ±10.</summary>
    public Moments Clipped => clipped.Total;

    /// <summary>Adds one light curve's residuals, which must be finite.</summary>
    /// <param name="residuals">At least one.</param>
    /// <param name="objectHash">The same for all of an object's light curves, and random in its low bits.</param>
    public void Add(ReadOnlySpan<float> residuals, uint objectHash)
    {
        Moments within = Moments.Of(residuals, ClipLimit);
        clipped.Add(within);
        Groups.Add(residuals, within.Count == residuals.Length ? within : Moments.Of(residuals), objectHash);
        store.Add(residuals);
    }

    public IEmpiricalDistribution ToDistribution() => store.ToDistribution();
}
