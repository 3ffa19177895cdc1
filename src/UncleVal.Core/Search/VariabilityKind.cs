namespace UncleVal;

/// <summary>The models of a light curve that the search compares.</summary>
public enum VariabilityKind
{
    /// <summary>A constant with noise.</summary>
    None,

    /// <summary>One brightening that rises and fades over several nights, as a supernova or microlensing.</summary>
    Event,

    /// <summary>A sudden brightening that fades within a few measurements.</summary>
    Flare,

    /// <summary>Some measurements lie far below the rest, in a run or one by one, as in eclipses.</summary>
    Dips,

    /// <summary>A steady brightening or fading.</summary>
    Trend,

    /// <summary>A damped random walk, as of a quasar.</summary>
    Stochastic,

    /// <summary>A curve that repeats.</summary>
    Periodic,

    /// <summary>More scatter than the noise explains, with no order from one night to the next.</summary>
    Scatter,
}
