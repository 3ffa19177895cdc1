using System.Numerics;
using System.Runtime.CompilerServices;

namespace UncleVal.Periods;

/// <summary>A quantity's Gaussian prior. With no spread the quantity is fixed.</summary>
internal readonly record struct Prior(double Mean, double Spread);

/// <summary>The priors of the coefficients of cos kθ and sin kθ, in units of the curve's amplitude.</summary>
internal readonly record struct Harmonic(Prior Cos, Prior Sin)
{
    /// <summary>Near ratio·sin(kθ + shift).</summary>
    public static Harmonic Near(double ratio, double shift, double spread) =>
        new(new(ratio * Math.Sin(shift), spread), new(ratio * Math.Cos(shift), spread));

    public static Harmonic Free(double spread) => Near(0, 0, spread);

    /// <summary>Mostly a cosine, since a binary's curve is nearly symmetric about its eclipses.</summary>
    public static Harmonic Even(double mean, double spread, double sineSpread = 0) =>
        new(new(mean, spread), new(0, sineSpread));
}

/// <summary>
/// A family of folded curves, with what is known of it before any data: how common it is, its usual periods, and its
/// harmonics and eclipses in units of its amplitude. A fold alone often cannot tell a period from its double or from an
/// alias. This knowledge can: two equal, sharp minima 0.17 days apart belong to a contact binary, since pulsating stars
/// rise faster than they fall. The figures are round ones that are typical of each class, and the
/// spreads are wide enough for good data to overrule them.
/// </summary>
/// <param name="Name">What the table calls it.</param>
/// <param name="Share">Its share of all periodic stars.</param>
/// <param name="Harmonics">
/// The first, second, … harmonic. One of them, or the eclipse, is fixed and sets the unit.
/// </param>
internal sealed record Shape(string Name, double Share, Harmonic[] Harmonics)
{
    /// <summary>
    /// The range of ln(period) over which stars with no usual period are spread: an hour to three years.
    /// </summary>
    private const double LogPeriodRange = 10;

    private static readonly Harmonic Sine = Harmonic.Near(1, 0, 0);
    private static readonly Harmonic TwoMinima = Harmonic.Even(-1, 0);

    /// <summary>No variation: the model that the others are weighed against.</summary>
    public static Shape Flat { get; } = new("flat", 1, []);

    /// <summary>Small pulsations and spots.</summary>
    public static Shape Sinusoid { get; } = new("sinusoid", 0.15, [Sine, Harmonic.Free(0.04)]);

    /// <summary>Pulsation in the first overtone, as of RRc stars.</summary>
    public static Shape Overtone { get; } =
        new("wave", 0.07, [Sine, Harmonic.Near(0.14, -0.2, 0.07), Harmonic.Near(0.06, 0, 0.04), Harmonic.Free(0.03)])
        {
            UsualPeriod = (0.32, 0.2, 0.75),
        };

    /// <summary>A quick rise and a slow fall: RRab stars, Cepheids and δ Scuti stars of high amplitude.</summary>
    public static Shape Sawtooth { get; } =
        new(
            "sawtooth",
            0.18,
            [
                Sine,
                Harmonic.Near(0.46, -0.8, 0.10),
                Harmonic.Near(0.29, -1.2, 0.09),
                Harmonic.Near(0.17, -1.5, 0.07),
                Harmonic.Near(0.10, -1.8, 0.05),
                Harmonic.Near(0.05, -2.1, 0.04),
                Harmonic.Free(0.04),
                Harmonic.Free(0.03),
            ]
        )
        {
            UsualPeriod = (0.58, 0.17, 0.65),
        };

    /// <summary>Anything with one main maximum.</summary>
    public static Shape Wave { get; } =
        new("wave", 0.12, [Sine, .. Enumerable.Range(2, 5).Select(k => Harmonic.Free(0.7 * Math.Pow(k, -1.5)))]);

    /// <summary>Two unlike maxima, as of RV Tauri stars, or of spots on opposite sides.</summary>
    public static Shape DoubleWave { get; } =
        new("double wave", 0.02, [Harmonic.Free(0.5), TwoMinima, Harmonic.Free(0.2), Harmonic.Free(0.2)]) { Waves = 2 };

    /// <summary>Contact and ellipsoidal binaries: round maxima, and two sharper minima of nearly equal depth.</summary>
    public static Shape Contact { get; } =
        new("contact binary", 0.24, Tidal(sharpness: new(0.17, 0.08), inequality: 0.08))
        {
            Waves = 2,
            UsualPeriod = (0.36, 0.3, 0.96),
        };

    /// <summary>The same seen edge-on, or not quite in contact, where the minima are narrower.</summary>
    public static Shape SharpContact { get; } =
        Contact with
        {
            Share = 0.08,
            Harmonics = Tidal(new(0.33, 0.12), 0.06),
            UsualPeriod = (0.45, 0.5, 0.9),
        };

    /// <summary>Stars of unlike temperatures that nearly touch, as in β Lyrae.</summary>
    public static Shape BetaLyrae { get; } =
        SharpContact with
        {
            Name = "eclipsing binary",
            Share = 0.05,
            Harmonics = Tidal(new(0.35, 0.14), 0.3),
        };

    /// <summary>Eclipses of unlike stars, with reflected light and tides between them.</summary>
    public static Shape Algol { get; } =
        new(
            "eclipsing binary",
            0.1,
            [Harmonic.Even(-0.02, 0.05, 0.03), Harmonic.Even(-0.08, 0.1, 0.02), default, Harmonic.Even(0, 0.03)]
        )
        {
            Secondary = new(0.3, 0.2),
            UsualPeriod = (1.5, 1.1, 0.9),
        };

    /// <summary>Eclipses of like stars, which a fold at half the orbit lays on top of each other.</summary>
    public static Shape Twins { get; } = Algol with { Share = 0.05, Secondary = new(0.9, 0.12) };

    /// <summary>The same in an eccentric orbit, where the eclipses are unevenly spaced.</summary>
    public static Shape Eccentric { get; } =
        Twins with
        {
            Share = 0.005,
            SecondaryPhase = new(0.5, 0.05),
            UsualPeriod = (6, 1, 0.9),
        };

    /// <summary>One dip with a flat floor: a planet, or any small, dark companion.</summary>
    public static Shape Transit { get; } = new("transit", 0.01, []) { Secondary = new(0, 0), IsFlatBottomed = true };

    /// <summary>How many maxima a period has.</summary>
    public int Waves { get; private init; } = 1;

    /// <summary>The depth of the eclipse at phase ½, that at phase 0 being 1. Null if there are no eclipses.</summary>
    public Prior? Secondary { get; private init; }

    /// <summary>Where that second eclipse is.</summary>
    public Prior SecondaryPhase { get; private init; } = new(0.5, 0);

    /// <summary>Whether a minimum marks the epoch rather than a maximum.</summary>
    public bool HasMinima => Waves == 2 || Secondary is not null;

    private bool IsFlatBottomed { get; init; }

    /// <summary>A log-normal distribution of periods in days, and the share of the family that follows it.</summary>
    private (double Median, double LogSpread, double Share) UsualPeriod { get; init; } = (1, 1, 0);

    /// <summary>Whether the shapes of this name have two minima in a period.</summary>
    public static bool HasTwoMinima(string name) =>
        name == Contact.Name || name == Algol.Name || name == DoubleWave.Name;

    /// <summary>The prior density of this shape and frequency, for each cycle a day.</summary>
    public double Density(double frequency)
    {
        (double median, double spread, double share) = UsualPeriod;
        double z = Math.Log(frequency * median) / spread;
        double usual = Math.Exp(-z * z / 2) / (spread * Math.Sqrt(2 * Math.PI));
        return Share * ((share * usual) + ((1 - share) / LogPeriodRange)) / frequency;
    }

    /// <summary>
    /// The harmonics of a binary whose light never rests. The even ones sharpen both minima, and the odd ones make them
    /// unequal. Both fall by about half from one to the next. Spots make the maxima differ a little.
    /// </summary>
    private static Harmonic[] Tidal(Prior sharpness, double inequality) =>
        [
            Harmonic.Even(0, inequality, 0.05),
            TwoMinima,
            Harmonic.Even(0, 0.6 * inequality, 0.02),
            Harmonic.Even(-sharpness.Mean, sharpness.Spread, 0.03),
            Harmonic.Even(0, 0.3 * inequality),
            Harmonic.Even(-0.4 * sharpness.Mean, 0.7 * sharpness.Spread),
            Harmonic.Even(0, 0.15 * inequality),
            Harmonic.Even(-0.2 * sharpness.Mean, 0.5 * sharpness.Spread),
            default,
            Harmonic.Even(-0.1 * sharpness.Mean, 0.3 * sharpness.Spread),
            default,
            Harmonic.Even(0, 0.2 * sharpness.Spread),
        ];

    /// <summary>
    /// An eclipse of unit depth, −(1 − |u|ᵖ)² with u the phase in half-widths, and its derivatives by the phase and by
    /// ln(half-width). A power p of 1.5 gives the V of a partial eclipse, and 6 a box with steep sides.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Vector<double> Value, Vector<double> ByPhase, Vector<double> ByWidth) Eclipse(
        Vector<double> phase,
        double halfWidth
    )
    {
        Vector<double> u = (phase - Vector.Round(phase)) * (1 / halfWidth);
        Vector<double> size = Vector.MinNative(Vector.Abs(u), Vector<double>.One);
        Vector<double> lowerPower = IsFlatBottomed ? size * size * size * size * size : Vector.SquareRoot(size);
        Vector<double> rest = Vector<double>.One - (lowerPower * size);
        Vector<double> slope = rest * lowerPower * (IsFlatBottomed ? 12 : 3);
        return (-rest * rest, Vector.CopySign(slope, u) * (1 / halfWidth), -slope * size);
    }
}
