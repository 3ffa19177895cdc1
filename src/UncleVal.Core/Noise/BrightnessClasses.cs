using UncleVal.Photometry;

namespace UncleVal.Noise;

/// <summary>Sorts stars from faint to bright within their band, so that each is judged among its peers.</summary>
/// <param name="Count">The number of classes.</param>
/// <param name="Centres">For each band, the flux in nJy at the middle of each class, in rising order.</param>
internal sealed record BrightnessClasses(int Count, IReadOnlyDictionary<string, float[]> Centres)
{
    /// <summary>Stars differ by some 30% in their noise, so this many place their class to 5%.</summary>
    private const int MinCurves = 50;

    /// <summary>About two for each magnitude that a survey spans.</summary>
    private const int MaxCount = 12;

    public static BrightnessClasses One { get; } = new(1, new Dictionary<string, float[]>());

    /// <summary>A star's median flux on the direct image.</summary>
    public static float BrightnessOf(LightCurve curve) => LightCurve.Centre(curve.ScienceFlux);

    /// <summary>
    /// Classes of equal weight. A curve weighs the root of its length: equal numbers of curves would lump the bright
    /// stars, which hold most measurements, and equal numbers of measurements would lump the faint ones.
    /// </summary>
    public static BrightnessClasses Of(IReadOnlyList<LightCurve> curves)
    {
        int count = Math.Clamp(curves.Count / MinCurves, 1, MaxCount);
        var centres = curves
            .GroupBy(curve => curve.Band)
            .ToDictionary(band => band.Key, band => CentresOf(band, count));
        return new BrightnessClasses(count, centres);
    }

    /// <summary>From 0 to one less than the count. A star between two classes' middles gets a fraction.</summary>
    public double PlaceOf(string band, float flux)
    {
        if (!Centres.TryGetValue(band, out float[]? centres) || float.IsNaN(flux))
            return Count / 2;
        int above = 0;
        while (above < Count && centres[above] < flux)
            above++;
        if (above == 0 || above == Count)
            return Math.Min(above, Count - 1);
        return above - ((centres[above] - flux) / (centres[above] - centres[above - 1]));
    }

    public int ClassOf(LightCurve curve) => (int)Math.Round(PlaceOf(curve.Band, BrightnessOf(curve)));

    private static float[] CentresOf(IEnumerable<LightCurve> curves, int count)
    {
        (float Flux, double Weight)[] stars =
        [
            .. curves.Select(curve => (float.MaxNumber(BrightnessOf(curve), float.MinValue), Math.Sqrt(curve.Count))),
        ];
        Array.Sort(stars);
        double total = stars.Sum(star => star.Weight);
        float[] centres = new float[count];
        double below = 0;
        int next = 0;
        foreach ((float flux, double weight) in stars)
        {
            below += weight;
            while (next < count && below >= total * (next + 0.5) / count)
                centres[next++] = flux;
        }
        return centres;
    }
}
