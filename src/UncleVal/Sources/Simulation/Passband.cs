namespace UncleVal.Sources.Simulation;

/// <summary>One band of the simulated camera. Depth, sky and zero point are rounded medians of DP1.</summary>
/// <param name="Name">The band's name.</param>
/// <param name="SkyError">The error of a faint source in nJy, at a seeing of 1″ and the median sky.</param>
/// <param name="SkyBg">The median sky background in counts.</param>
/// <param name="ZeroPoint">The magnitude of one count.</param>
/// <param name="Colour">The band's magnitude less that of r, for each magnitude of g − r.</param>
/// <param name="Scale">The true u of a faint point source at a seeing of 1″.</param>
/// <param name="Floor">The relative scatter that a bright point source has on top, at a seeing of 1″.</param>
internal sealed record Passband(
    string Name,
    double SkyError,
    double SkyBg,
    double ZeroPoint,
    double Colour,
    double Scale,
    double Floor
)
{
    public const int Count = 6;

    public static Passband[] All { get; } =
    [
        new("u", 400, 76, 30.4, 2.2, 1.40, 0.016),
        new("g", 130, 470, 32.1, 1.0, 1.20, 0.010),
        new("r", 165, 900, 32.1, 0.0, 1.15, 0.009),
        new("i", 245, 1600, 31.8, -0.4, 1.10, 0.008),
        new("z", 550, 6300, 31.4, -0.6, 1.05, 0.008),
        new("y", 1450, 4000, 30.4, -0.7, 1.08, 0.012),
    ];
}
