using UncleVal.Photometry;

namespace UncleVal.Sources.Simulation;

/// <summary>One detector's image in one visit.</summary>
internal sealed record Exposure(long Visit, int Detector, int Band, double Mjd, double Seeing, float SkyBg)
{
    /// <summary>
    /// The error of a faint source in nJy. The PSF's area grows as seeing², and the variance in it as the sky.
    /// </summary>
    public double SkyError { get; } =
        Passband.All[Band].SkyError * Seeing * Math.Sqrt(SkyBg / Passband.All[Band].SkyBg);

    /// <summary>The flux of one count in nJy, which sets the source's own Poisson noise.</summary>
    public double FluxPerCount { get; } = Magnitudes.ToFlux(Passband.All[Band].ZeroPoint);

    public double RootSeeing { get; } = Math.Sqrt(Seeing);

    /// <summary>Null in a survey without systematics.</summary>
    public ExposureFaults? Faults { get; init; }
}

/// <summary>
/// The survey's visits. Each night has a few dithered pointings in every band, and an object falls on one detector of
/// one of them, so that even a short survey has many observing conditions.
/// </summary>
internal sealed class VisitSchedule
{
    /// <summary>In arcseconds.</summary>
    public const double MedianSeeing = 1.05;

    private const int Detectors = 9;
    private const int FirstNightMjd = 60623;
    private static readonly DateOnly FirstNight = new(2024, 11, 8);

    private readonly int choices;

    public VisitSchedule(SimulationOptions options, RandomStream random, Systematics? systematics)
    {
        int pointings = Math.Clamp(200 / options.Epochs, 1, 8);
        choices = pointings * Detectors;
        var exposures = new List<Exposure>();
        int perBand = pointings * options.EpochsPerNight;
        for (int epoch = 0; epoch < options.Epochs; epoch++)
        {
            int night = epoch / options.EpochsPerNight * options.DaysBetweenNights;
            DateOnly date = FirstNight.AddDays(night);
            long day = (date.Year * 10_000) + (date.Month * 100) + date.Day;
            for (int visit = 0; visit < Passband.Count * pointings; visit++)
            {
                int band = visit / pointings;
                int sequence = (band * perBand) + (epoch % options.EpochsPerNight * pointings) + (visit % pointings);
                double mjd =
                    FirstNightMjd + night + 0.05 + (0.3 * (sequence + random.Uniform()) / (Passband.Count * perBand));
                double seeing = Math.Clamp(MedianSeeing * Math.Exp(0.2 * random.Normal()), 0.6, 2);
                double sky = Passband.All[band].SkyBg * Math.Exp(0.3 * random.Normal());
                for (int detector = 0; detector < Detectors; detector++)
                {
                    (double blur, double glow) = random.NormalPair();
                    exposures.Add(
                        new Exposure(
                            (day * 100_000) + sequence + 1,
                            detector,
                            band,
                            mjd,
                            seeing * (1 + (0.02 * blur)),
                            (float)(sky * (1 + (0.01 * glow)))
                        )
                    );
                }
            }
        }
        Exposures = [.. exposures.Select(exposure => exposure with { Faults = systematics?.FaultsOf(exposure) })];
    }

    public Exposure[] Exposures { get; }

    /// <summary>The image that holds an object's measurement number <paramref name="index"/>, in time order.</summary>
    public Exposure Pick(int index, ref RandomStream random) => Exposures[(index * choices) + random.Below(choices)];
}
