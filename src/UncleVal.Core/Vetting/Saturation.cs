using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Vetting;

/// <summary>
/// Finds where a band saturates. Brighter stars are measured better until the detector fills, and from there on their
/// scatter rises again. This needs no candidates, which matters: a noise model that has learned that rise lists few.
/// </summary>
internal static class Saturation
{
    /// <summary>The median scatter of fewer stars than this is too uncertain to set the floor.</summary>
    private const int MinGroup = 15;

    /// <summary>A star is noisy if its scatter is this many times that of the best-measured brightness.</summary>
    private const double NoisyFactor = 1.5;

    /// <summary>About so many stars are noisy by nature, as variables, galaxies and blends are.</summary>
    private const double UsualNoisyShare = 0.25;

    /// <summary>Saturation is where most of the stars are noisy.</summary>
    private const double SaturatedNoisyShare = 0.5;

    /// <summary>The magnitude up to which the sources of one band are saturated, or −∞.</summary>
    public static float Limit(IEnumerable<Source> band)
    {
        Source[] stars = [.. band.Where(star => star.Scatter > 0).OrderByDescending(star => star.Flux)];
        float[] scatters = Array.ConvertAll(stars, star => star.Scatter);

        // The groups grow, so that the floor is the least of a few medians however large the catalog is.
        (double Scatter, int End) floor = (double.PositiveInfinity, 0);
        for (int start = 0, size = MinGroup; start + size <= stars.Length; start += size, size += size / 2)
        {
            double median = Median.Of(scatters.AsSpan(start, size));
            if (median < floor.Scatter)
                floor = (median, start + size);
        }
        return Crowding.Limit(
            stars[..floor.End].Select(star => (MagnitudeOf(star), star.Scatter > NoisyFactor * floor.Scatter)),
            UsualNoisyShare,
            SaturatedNoisyShare
        );
    }

    public static float MagnitudeOf(Source source) => (float)Magnitudes.FromFlux(source.Flux);
}
