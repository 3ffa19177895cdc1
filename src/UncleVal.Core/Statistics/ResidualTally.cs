namespace UncleVal.Statistics;

/// <summary>The running summary of whitened residuals from which <see cref="ResidualStatistics"/> are made.</summary>
internal sealed class ResidualTally : IMergeable<ResidualTally>
{
    private const float ClipLimit = 10;

    private readonly ResidualStore store = new();
    private MomentTally clipped;

    public ObjectGroups Groups { get; } = new();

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

    public void Merge(ResidualTally other)
    {
        clipped.Merge(other.clipped);
        Groups.Merge(other.Groups);
        store.Merge(other.store);
    }

    public void Write(BinaryWriter writer)
    {
        clipped.Write(writer);
        Groups.Write(writer);
        store.Write(writer);
    }

    public void Merge(BinaryReader reader)
    {
        clipped.Merge(reader);
        Groups.Merge(reader);
        store.Merge(reader);
    }
}
