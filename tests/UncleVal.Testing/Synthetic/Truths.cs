namespace UncleVal.Testing;

/// <summary>
/// True functions for u. Several lie outside what a scale and a floor with linear logarithms can express.
/// </summary>
public static class Truths
{
    private static readonly double[] Scale = [1.45, 1.22, 1.18, 1.1, 1.08, 1.12];
    private static readonly double[] Floor = [0.02, 0.011, 0.01, 0.009, 0.008, 0.012];

    /// <summary>A scale and a floor for each band, changed by seeing and extendedness.</summary>
    public static double LikeDp1(Conditions c) =>
        double.Hypot(
            Scale[c.Band] * (1 + (0.25 * (c.Seeing - 1))) * (c.IsExtended ? 1.12 : 1),
            Floor[c.Band] * (c.IsExtended ? 1 + (1.5 * c.Seeing) : 1) * c.SignalToNoise
        );

    /// <summary>Interactions, a parabola in seeing and a step across the focal plane.</summary>
    public static double Interacting(Conditions c) =>
        double.Hypot(
            Scale[c.Band]
                * (1 + (1.2 * Math.Pow(Math.Log(c.Seeing), 2)))
                * (c.IsExtended ? Math.Pow(c.Seeing, 0.5) : 1)
                * Math.Pow(c.Sky, c.Band < 3 ? 0.15 : -0.1)
                * (c.Rho > 1.2 ? 1.1 : 1),
            Floor[5 - c.Band] * (1 + (0.3 * c.Rho)) * c.SignalToNoise
        );

    /// <summary>No floor: u levels off for bright stars, and has a bump at 22 mag.</summary>
    public static double Saturating(Conditions c) =>
        (
            1.1
            + (0.05 * c.Band)
            + (1.8 / (1 + Math.Exp((c.Magnitude - 19.5) / 0.7)))
            + (0.25 * Math.Exp(-Math.Pow(c.Magnitude - 22, 2)))
        ) * Math.Pow(c.Seeing, 0.2);

    /// <summary>The floor adds to the error instead of in quadrature.</summary>
    public static double Additive(Conditions c) =>
        (Scale[c.Band] * Math.Pow(c.Seeing, 0.3)) + (0.015 * c.SignalToNoise * (c.IsExtended ? 2 : 1));

    /// <summary>A ripple across seeing and sky, which no sum of pairwise terms can follow.</summary>
    public static double Rippled(Conditions c) =>
        LikeDp1(c) * (1 + (0.12 * Math.Sin((6 * Math.Log(c.Seeing)) + (4 * Math.Log(c.Sky)) + (c.IsExtended ? 2 : 0))));

    public static double Overestimated(Conditions c) =>
        double.Hypot((0.55 + (0.05 * c.Band)) * Math.Pow(c.Seeing, -0.2), 0.002 * c.SignalToNoise);

    public static double AlreadyRight(Conditions c) => 1;
}
