using System.Runtime.InteropServices;

namespace UncleVal.Statistics;

/// <summary>Residuals in bounded memory: the values themselves while they are few, and bins from then on.</summary>
internal sealed class ResidualStore : IMergeable<ResidualStore>
{
    /// <summary>The count at which the normality tests' grid of √n points reaches its finest.</summary>
    public const int ExactLimit = NormalityTests.FinestGrid * NormalityTests.FinestGrid;

    /// <summary>The bins are filled this many values at a time, so that they are in the processor's cache.</summary>
    private const int BatchLength = 4096;

    /// <summary>All the residuals or, once there are bins, those that are not yet in them.</summary>
    private List<float> values = [];
    private BinnedResiduals? binned;

    public void Add(ReadOnlySpan<float> residuals)
    {
        if (values.Count + residuals.Length <= (binned is null ? ExactLimit : BatchLength))
            values.AddRange(residuals);
        else
            Binned().Add(residuals);
    }

    public IEmpiricalDistribution ToDistribution() => binned is null ? new SortedResiduals(values) : Binned();

    public void Merge(ResidualStore other)
    {
        Add(CollectionsMarshal.AsSpan(other.values));
        if (other.binned is not null)
            Binned().Merge(other.binned);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(values.Count);
        writer.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(values)));
        writer.Write(binned is not null);
        binned?.Write(writer);
    }

    public void Merge(BinaryReader reader)
    {
        Add(MemoryMarshal.Cast<byte, float>(reader.ReadBytes(reader.ReadInt32() * sizeof(float))));
        if (reader.ReadBoolean())
            Binned().Merge(reader);
    }

    /// <summary>The bins, with all the residuals in them.</summary>
    private BinnedResiduals Binned()
    {
        binned ??= new BinnedResiduals();
        binned.Add(CollectionsMarshal.AsSpan(values));
        if (values.Capacity == BatchLength)
            values.Clear();
        else
            values = new List<float>(BatchLength);
        return binned;
    }
}
