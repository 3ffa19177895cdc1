namespace UncleVal.Vetting;

/// <summary>
/// What a source's neighbours in its band say of it. The smaller a figure, the likelier an artefact, and it is infinite
/// where the neighbours say nothing.
/// </summary>
/// <param name="BlendArcsec">The distance to the nearest neighbour that is bright enough to matter.</param>
/// <param name="GlareArcsec">
/// The distance to a much brighter star, scaled to that at which one of <see cref="GlareMagnitude"/> would glare as
/// much. The wings of a star's image fall as the square of the distance (King 1971).
/// </param>
/// <param name="SwarmArcsec">
/// The radius that holds <see cref="SwarmSize"/> sources that come and go. The brightest stars are missing from a
/// catalog, and only such a swarm of detections in their halos and spikes shows where they are.
/// </param>
/// <param name="SeenShare">Its measurements, as a share of those that its fainter neighbours reach.</param>
internal readonly record struct Surroundings(float BlendArcsec, float GlareArcsec, float SwarmArcsec, float SeenShare)
{
    /// <summary>Enough to reach beyond a swarm, to ordinary stars.</summary>
    public const int Neighbours = 64;

    /// <summary>Only sets the scale in which <see cref="GlareArcsec"/> is told.</summary>
    public const double GlareMagnitude = 12;

    /// <summary>Fewer spurious detections than this often fall together by chance.</summary>
    public const int SwarmSize = 5;

    /// <summary>A source with less than this share of the visits is missing from most of them.</summary>
    public const float MostVisits = 0.5f;

    /// <summary>A neighbour with less of a source's flux than this, 3 magnitudes, changes it too little.</summary>
    private const double MinFluxRatio = 0.06;

    /// <summary>A star glares at those that it outshines by this factor.</summary>
    private const double MinGlareRatio = 10;

    /// <summary>The number of visits is what so many neighbours reach, so that no one odd source sets it.</summary>
    private const int Witnesses = 3;

    private const float Nothing = float.PositiveInfinity;

    public static Surroundings Empty => new(Nothing, Nothing, Nothing, Nothing);

    /// <summary>The neighbours come nearest first.</summary>
    public static Surroundings Of(Source source, Neighbour[] neighbours)
    {
        double glareFlux = Photometry.Magnitudes.ToFlux(GlareMagnitude);
        int visits = VisitsOf(neighbours, fainterThan: float.PositiveInfinity);
        Surroundings found = Empty;
        int fleeting = 0;
        foreach ((Source other, double arcsec) in neighbours)
        {
            if (!(other.Flux > MinFluxRatio * source.Flux))
                continue;
            if (arcsec < found.BlendArcsec)
                found = found with { BlendArcsec = (float)arcsec };
            double scaled = arcsec * Math.Sqrt(glareFlux / other.Flux);
            if (other.Flux > MinGlareRatio * source.Flux && scaled < found.GlareArcsec)
                found = found with { GlareArcsec = (float)scaled };
            if (other.Count < MostVisits * visits && ++fleeting == SwarmSize)
                found = found with { SwarmArcsec = (float)arcsec };
        }
        return found with { SeenShare = (float)source.Count / VisitsOf(neighbours, source.Flux) };
    }

    /// <summary>The worse of each figure, for an object that has several ids.</summary>
    public Surroundings Worst(Surroundings other) =>
        new(
            Math.Min(BlendArcsec, other.BlendArcsec),
            Math.Min(GlareArcsec, other.GlareArcsec),
            Math.Min(SwarmArcsec, other.SwarmArcsec),
            Math.Min(SeenShare, other.SeenShare)
        );

    /// <summary>The number of measurements that enough of the fainter neighbours reach, or 0.</summary>
    private static int VisitsOf(Neighbour[] neighbours, float fainterThan)
    {
        Span<int> counts = stackalloc int[neighbours.Length + Witnesses];
        for (int i = 0; i < neighbours.Length; i++)
            counts[i] = neighbours[i].Source.Flux < fainterThan ? neighbours[i].Source.Count : 0;
        counts.Sort();
        return counts[^Witnesses];
    }
}
