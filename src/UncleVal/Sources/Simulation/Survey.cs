using UncleVal.Photometry;
using UncleVal.Sky;

namespace UncleVal.Sources.Simulation;

/// <summary>A simulated object. A constant one has an <paramref name="Amplitude"/> of 0 mag.</summary>
internal sealed record SimulatedObject(
    long Index,
    long Healpix29,
    double MagnitudeR,
    double ColourGR,
    bool IsExtended,
    double Amplitude,
    double Period,
    double Phase
)
{
    private const long FirstId = 611_253_698_252_788_001;

    /// <summary>All zero in a survey without systematics.</summary>
    public ObjectResponse Response { get; init; }

    public long Id => FirstId + Index;

    public SkyPoint Position => Healpix.Centre(Healpix.MaxOrder, Healpix29);

    public double Magnitude(int band) => MagnitudeR + (Passband.All[band].Colour * ColourGR);
}

/// <summary>A flux in nJy, its reported error, and the factor that makes that error true.</summary>
internal readonly record struct SimulatedFlux(float Value, float Error, float TrueU);

/// <summary>
/// A simulated measurement. <paramref name="Flag"/> is an index into <see cref="Survey.Flags"/>, or −1.
/// <paramref name="Trend"/> is the flux in nJy that systematics added to both fluxes.
/// </summary>
internal readonly record struct SimulatedMeasurement(
    SimulatedObject Object,
    Exposure Exposure,
    SimulatedFlux Direct,
    SimulatedFlux Difference,
    int Flag,
    float Trend
);

/// <summary>
/// The sky and the noise of a simulated survey. Every object and measurement depends on the seed and its own number
/// only.
/// </summary>
internal sealed class Survey
{
    /// <summary>The HEALPix order of the partitions, whose pixels are about as large as a detector.</summary>
    public const int PartitionOrder = 8;

    /// <summary>The objects' mean g − r.</summary>
    public const double MeanColor = 0.6;

    private const double Brightest = 16;
    private const double Faintest = 25;
    private const double OutlierWidth = 8;
    private const double SpoiltWidth = 30;

    /// <summary>The number of objects grows as 10^(slope·mag), which puts 3% of them brighter than 19 mag.</summary>
    private const double CountSlope = 0.23;

    /// <summary>
    /// The template's noise raises a difference flux's error by this factor; the rest is shared with the direct flux.
    /// </summary>
    private const double TemplateNoise = 1.05;

    /// <summary>The slow noise at a strength of 1, in white errors, as on the bright stars of OGLE.</summary>
    private const double NightNoise = 0.5;
    private const double SeasonNoise = 0.25;
    private const double SeasonDays = 120;

    private readonly SimulationOptions options;
    private readonly Systematics? systematics;
    private readonly RandomStream objectStream;
    private readonly RandomStream measurementStream;
    private readonly RandomStream lastingStream;
    private readonly long firstPixel = Healpix.PixelOf(PartitionOrder, 53.1, -28.1);
    private readonly long objectsPerPartition;

    public Survey(SimulationOptions options)
    {
        this.options = options;
        var root = new RandomStream((ulong)options.Seed.GetValueOrDefault());
        objectStream = root.Branch(0);
        measurementStream = root.Branch(1);
        RowOrder = root.Branch(2);
        lastingStream = root.Branch(5);

        // About a million measurements in each partition, but always several partitions, and no more than the sky has
        // left.
        long wanted = Math.Clamp(Measurements / 1_000_000, 4, Healpix.PixelCount(PartitionOrder) - firstPixel);
        objectsPerPartition = (Objects + wanted - 1) / wanted;
        Partitions = (int)((Objects + objectsPerPartition - 1) / objectsPerPartition);

        if (options.HasSystematics)
        {
            long[] pixels = [.. Enumerable.Range(0, Partitions).Select(PixelOf)];
            systematics = new Systematics(options.Systematics, root.Branch(4), pixels);
        }
        Visits = new VisitSchedule(options, root.Branch(3), systematics);
    }

    public static string[] Flags { get; } =
    [
        "psfFlux_flag",
        "psfDiffFlux_flag",
        "pixelFlags_bad",
        "pixelFlags_cr",
        "pixelFlags_saturated",
        "pixelFlags_suspect",
    ];

    public VisitSchedule Visits { get; }

    /// <summary>The stream that shuffles a flat table.</summary>
    public RandomStream RowOrder { get; }

    public long Objects => options.Objects;

    public int MeasurementsPerObject => options.Epochs * Passband.Count;

    public long Measurements => Objects * MeasurementsPerObject;

    public int Partitions { get; }

    public long PixelOf(int partition) => firstPixel + partition;

    public (long Start, long End) ObjectsOf(int partition) =>
        (partition * objectsPerPartition, Math.Min(Objects, (partition + 1) * objectsPerPartition));

    public SimulatedObject Object(long index)
    {
        RandomStream random = objectStream.Branch(index);

        // Each object has its own stretch of its partition's pixel, so rows come out sorted by position, as HATS wants.
        const int FinerBits = 2 * (Healpix.MaxOrder - PartitionOrder);
        long stretch = (1L << FinerBits) / objectsPerPartition;
        (long partition, long place) = Math.DivRem(index, objectsPerPartition);
        long healpix = (PixelOf((int)partition) << FinerBits) + (place * stretch) + (long)(random.Uniform() * stretch);

        double range = Math.Pow(10, CountSlope * (Faintest - Brightest)) - 1;
        double magnitude = Brightest + (Math.Log10(1 + (random.Uniform() * range)) / CountSlope);
        double colour = MeanColor + (0.25 * random.Normal());
        bool extended = random.Uniform() < 0.1 + (0.5 * (magnitude - Brightest) / (Faintest - Brightest));
        double amplitude = random.Uniform() < options.VariableFraction ? 0.1 + (0.5 * random.Uniform()) : 0;
        var source = new SimulatedObject(
            index,
            healpix,
            magnitude,
            colour,
            extended,
            amplitude,
            0.3 * Math.Pow(300, random.Uniform()),
            random.Uniform()
        );
        return systematics is null ? source : source with { Response = systematics.ResponseOf(source) };
    }

    /// <summary>
    /// An object's measurement number <paramref name="index"/>, given its mean flux in that measurement's band.
    /// </summary>
    public SimulatedMeasurement Measure(SimulatedObject source, int index, double meanFlux)
    {
        RandomStream random = measurementStream.Branch((source.Index * MeasurementsPerObject) + index);
        Exposure exposure = Visits.Pick(index, ref random);
        double flux =
            source.Amplitude == 0
                ? meanFlux
                : meanFlux
                    * Math.Pow(
                        10,
                        0.4 * source.Amplitude * double.SinPi(2 * ((exposure.Mjd / source.Period) + source.Phase))
                    );
        double error = Math.Sqrt((exposure.SkyError * exposure.SkyError) + (flux * exposure.FluxPerCount));

        Passband band = Passband.All[exposure.Band];
        double scale = band.Scale * Math.Sqrt(exposure.RootSeeing) * (source.IsExtended ? 1.15 : 1);
        double floor = band.Floor * exposure.RootSeeing * (source.IsExtended ? 1.8 : 1) * flux;

        (double noise, double templateNoise) = random.NormalPair();
        double differenceNoise =
            (noise + (Math.Sqrt((TemplateNoise * TemplateNoise) - 1) * templateNoise)) / TemplateNoise;
        double width = random.Uniform() < options.OutlierFraction ? OutlierWidth : 1;
        int flag = random.Uniform() < options.FlaggedFraction ? random.Below(Flags.Length) : -1;

        double trend = Systematics.TrendOf(source, exposure, flux);
        Lasting lasting = LastingNoiseOf(source, exposure);

        // A flag on the difference flux alone leaves the direct flux sound.
        return new SimulatedMeasurement(
            source,
            exposure,
            Observe(
                exposure,
                lasting,
                flux + trend,
                error,
                scale,
                floor,
                noise * (flag is -1 or 1 ? width : SpoiltWidth)
            ),
            Observe(
                exposure,
                lasting,
                flux - meanFlux + trend,
                error * TemplateNoise,
                0.95 * scale,
                0.7 * floor,
                differenceNoise * (flag == -1 ? width : SpoiltWidth)
            ),
            flag,
            (float)trend
        );
    }

    /// <summary>All of an object's measurements, in time order.</summary>
    public void Measure(SimulatedObject source, Span<SimulatedMeasurement> measurements)
    {
        for (int band = 0; band < Passband.Count; band++)
        {
            double meanFlux = Magnitudes.ToFlux(source.Magnitude(band));
            for (int index = band; index < MeasurementsPerObject; index += Passband.Count)
                measurements[index] = Measure(source, index, meanFlux);
        }
    }

    /// <summary>The survey's measurement number <paramref name="number"/>, counting object by object.</summary>
    public SimulatedMeasurement Measurement(long number)
    {
        (long objectIndex, long index) = Math.DivRem(number, MeasurementsPerObject);
        SimulatedObject source = Object(objectIndex);
        return Measure(source, (int)index, Magnitudes.ToFlux(source.Magnitude((int)index % Passband.Count)));
    }

    /// <summary>Each night and each season has an offset of its own, for each object and band.</summary>
    private Lasting LastingNoiseOf(SimulatedObject source, Exposure exposure)
    {
        if (options is { OwnNoise: 0, SlowNoise: 0 })
            return new Lasting(OwnFactor: 1, Offset: 0, WholeOverWhite: 1);

        RandomStream ofObject = lastingStream.Branch(source.Index);
        RandomStream ofCurve = ofObject.Branch(exposure.Band);
        double ownFactor = Math.Exp(options.OwnNoise * ofObject.Normal());
        long season = (long)((exposure.Mjd / SeasonDays) + ofObject.Uniform());
        double ofNight = NightNoise * ofCurve.Branch((long)exposure.Mjd).Normal();
        double ofSeason = SeasonNoise * ofCurve.Branch(-season).Normal();
        double slow = options.SlowNoise * double.Hypot(NightNoise, SeasonNoise);
        return new Lasting(ownFactor, options.SlowNoise * (ofNight + ofSeason), double.Hypot(1, slow));
    }

    private SimulatedFlux Observe(
        Exposure exposure,
        Lasting lasting,
        double flux,
        double error,
        double scale,
        double floor,
        double noise
    )
    {
        double u = Math.Sqrt((scale * scale) + (floor * floor / (error * error)));
        if (options.Miscalibration != 1)
            u = Math.Pow(u, options.Miscalibration);
        u *= (exposure.Faults?.ErrorScale ?? 1) * lasting.OwnFactor;
        double value = flux + ((noise + lasting.Offset) * u * error);
        return new SimulatedFlux((float)value, (float)error, (float)(u * lasting.WholeOverWhite));
    }

    /// <summary>An object's own factor, and its slow noise on one night in white errors.</summary>
    private readonly record struct Lasting(double OwnFactor, double Offset, double WholeOverWhite);
}
