namespace UncleVal.Statistics;

/// <summary>The running summary of whitened residuals from which <see cref="ResidualStatistics"/> are made.</summary>
internal sealed class ResidualTally : IMergeable<ResidualTally>
{
    private const float ClipLimit = 10;

    private readonly ResidualStore store = new();

    public ObjectGroups Groups { get; } = new();

    /// <summary>The moments of the residuals within ±10.</summary>
    public Moments Clipped { get; private set; }

    /// <summary>Adds one light curve's residuals, which must be finite.</summary>
    /// <param name="residuals">At least one.</param>
    /// <param name="objectHash">The same for all of an object's light curves, and random in its low bits.</param>
    public void Add(ReadOnlySpan<float> residuals, uint objectHash)
    {
        Moments clipped = Moments.Of(residuals, ClipLimit);
        Clipped += clipped;
        Groups.Add(residuals, clipped.Count == residuals.Length ? clipped : Moments.Of(residuals), objectHash);
        store.Add(residuals);
    }

    public IEmpiricalDistribution ToDistribution() => store.ToDistribution();

    public void Merge(ResidualTally other)
    {
        Clipped += other.Clipped;
        Groups.Merge(other.Groups);
        store.Merge(other.store);
    }

    public void Write(BinaryWriter writer)
    {
        Clipped.Write(writer);
        Groups.Write(writer);
        store.Write(writer);
    }

    public void Merge(BinaryReader reader)
    {
        Clipped += Moments.Read(reader);
        Groups.Merge(reader);
        store.Merge(reader);
    }
}
