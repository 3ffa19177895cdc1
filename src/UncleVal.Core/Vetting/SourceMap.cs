using UncleVal.Sky;

namespace UncleVal.Vetting;

/// <summary>A source near some position.</summary>
internal readonly record struct Neighbour(Source Source, double Arcsec);

/// <summary>Finds the sources near a position. Any number of threads may search at once.</summary>
internal sealed class SourceMap(Source[] sources)
{
    /// <summary>
    /// The reach of a search, about the size of a detector. A star farther away was on other images, and says nothing
    /// of this one.
    /// </summary>
    private const double ReachArcsec = 600;

    private readonly SkyIndex index = new(
        Array.ConvertAll(sources, source => source.Ra),
        Array.ConvertAll(sources, source => source.Dec)
    );

    /// <summary>At most so many sources of other ids than the centre's, the nearest first.</summary>
    public Neighbour[] Around(Source centre, int count, double radiusArcsec = ReachArcsec)
    {
        Span<(double Arcsec, int Row)> found = stackalloc (double, int)[count + 1];
        var near = new Neighbour[index.Nearest(centre.Ra, centre.Dec, radiusArcsec, found)];
        for (int i = 0; i < near.Length; i++)
            near[i] = new Neighbour(sources[found[i].Row], found[i].Arcsec);
        return [.. near.Where(other => other.Source.Id != centre.Id).Take(count)];
    }
}
