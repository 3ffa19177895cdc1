using System.Runtime.InteropServices;

namespace UncleVal.Statistics;

/// <summary>Residuals in bounded memory: the values themselves while they are few, and bins from then on.</summary>
internal sealed class ResidualStore : IMergeable<ResidualStore>
{
    /// <summary>The count at which the normality tests' grid of √n points reaches its finest.</summary>
    public const int ExactLimit = NormalityTests.FinestGrid * NormalityTests.FinestGrid;

    private List<float> values = [];
    private BinnedResiduals? binned;

    public void Add(ReadOnlySpan<float> residuals)
    {
        if (binned is null && values.Count + residuals.Length <= ExactLimit)
            values.AddRange(residuals);
        else
            Binned().Add(residuals);
    }

    public IEmpiricalDistribution ToDistribution() => binned ?? (IEmpiricalDistribution)new SortedResiduals(values);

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

    private BinnedResiduals Binned()
    {
        if (binned is null)
        {
            binned = new BinnedResiduals();
            binned.Add(CollectionsMarshal.AsSpan(values));
            values = [];
        }
        return binned;
    }
}
