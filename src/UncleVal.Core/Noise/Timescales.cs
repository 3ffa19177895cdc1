using UncleVal.Statistics;

namespace UncleVal.Noise;

/// <summary>The noise of the stars of one class of brightness, as variances in units of their squared errors.</summary>
/// <param name="White">The typical star's white noise.</param>
/// <param name="Night">Its night noise.</param>
/// <param name="Season">Its season noise.</param>
/// <param name="Own">How <see cref="Series.OwnWhiteNoise"/> differs among the stars.</param>
internal readonly record struct PeerNoise(double White, double Night, double Season, Population Own);

/// <summary>
/// The part of the noise model that needs a whole light curve: how a star's errors divide into white, night and season
/// noise, and how its own noise differs from its peers'.
/// </summary>
/// <param name="Classes">Who a star's peers are.</param>
/// <param name="Peers">The noise of each class.</param>
/// <param name="SeasonDays">The timescale of the season noise.</param>
/// <param name="Coupling">The power of a star's own factor by which its slow noise grows, from 0 to 1.</param>
internal sealed record Timescales(BrightnessClasses Classes, PeerNoise[] Peers, double SeasonDays, double Coupling)
{
    /// <summary>The reweightings of a star's own factor, after which it hardly moves.</summary>
    private const int Reweightings = 3;

    /// <summary>Takes the errors as they are, and as white.</summary>
    public static Timescales None { get; } = Alone(default);

    /// <summary>
    /// For stars without peers. Their errors are trusted to a factor of 1.5 unless their own pairs say otherwise.
    /// Gaussian noise of width 1 is best matched by Student's t of 0.9 times that width.
    /// </summary>
    public static Timescales WithoutPeers { get; } = Alone(new Population(Math.Log(0.91), Math.Log(1.5)));

    /// <summary>A star's noise, as variances in units of its squared errors.</summary>
    public NoiseShares Of(Series series, string band, float brightness)
    {
        PeerNoise peers = At(Classes.PlaceOf(band, brightness));
        return Of(peers, peers.Own.Spread > 0 ? OwnFactor(series.OwnWhiteNoise(), peers.Own) : 1);
    }

    public NoiseShares Of(PeerNoise peers, double ownFactor)
    {
        double slow = Math.Pow(ownFactor, 2 * Coupling);
        return new NoiseShares(
            peers.White * ownFactor * ownFactor,
            peers.Night * slow,
            peers.Season * slow,
            SeasonDays
        );
    }

    /// <summary>The noise at a place between two classes.</summary>
    public PeerNoise At(double place)
    {
        PeerNoise below = Peers[(int)place];
        PeerNoise above = Peers[(int)Math.Ceiling(place)];
        double Between(double low, double high) => double.Lerp(low, high, place % 1);
        return new PeerNoise(
            Between(below.White, above.White),
            Between(below.Night, above.Night),
            Between(below.Season, above.Season),
            new Population(Between(below.Own.Mean, above.Own.Mean), Between(below.Own.Spread, above.Own.Spread))
        );
    }

    /// <summary>
    /// A star's white noise over its peers', drawn towards 1 as far as it is uncertain. Own factors follow Student's t
    /// as the noise does, so a star that is plainly unlike its peers is believed, unless it may be a fast variable.
    /// </summary>
    public static double OwnFactor(OwnNoise own, Population peers)
    {
        if (!(own.Measured.Error > 0 && peers.Spread > 0))
            return 1;

        double departure = own.Measured.Value - peers.Mean;
        double error = double.Hypot(own.Measured.Error, departure > 0 ? own.Doubt : 0);
        double believed = departure;
        for (int round = 0; round < Reweightings; round++)
        {
            double priorVariance = peers.Spread * peers.Spread / StudentT.Weight((float)(believed / peers.Spread));
            believed = departure * priorVariance / (priorVariance + (error * error));
        }
        return Math.Exp(believed);
    }

    private static Timescales Alone(Population own) => new(BrightnessClasses.One, [new PeerNoise(1, 0, 0, own)], 0, 0);
}
