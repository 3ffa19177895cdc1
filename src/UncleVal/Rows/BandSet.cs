using UncleVal.Models;
using UncleVal.Photometry;

namespace UncleVal.Rows;

/// <summary>The bands met in a pass over the data. Any number of threads may add to it.</summary>
internal sealed class BandSet
{
    private readonly Lock gate = new();
    private volatile string[] bands = [];

    public void Add(string band)
    {
        if (Array.IndexOf(bands, band) >= 0)
            return;
        lock (gate)
            bands = [.. bands.Append(band).Distinct()];
        if (bands.Length > ModelSpec.MaxBands)
        {
            throw new UncleValException(
                $"The data has more than {ModelSpec.MaxBands} bands. Check that the band column is the right one."
            );
        }
    }

    /// <summary>The bands of all ranks: Rubin's from blue to red, then the others by name.</summary>
    public string[] Finish(Cluster? cluster = null)
    {
        cluster?.Merge(writer => Array.ForEach(bands, writer.Write), reader => Add(reader.ReadString()));
        return [.. bands.Order(Comparer<string>.Create(Passbands.Compare))];
    }
}
