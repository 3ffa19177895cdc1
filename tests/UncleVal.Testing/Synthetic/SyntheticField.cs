namespace UncleVal.Testing;

/// <summary>A light curve of a <see cref="SyntheticField"/>, with its truth, for <c>LoadFromEnumerable</c>.</summary>
public sealed record FieldCurve
{
    public long ObjectId { get; set; }

    public string Band { get; set; } = "";

    public double Ra { get; set; }

    public double Dec { get; set; }

    public float[] Flux { get; set; } = [];

    public float[] FluxErr { get; set; } = [];

    public long[] Visit { get; set; } = [];

    public int[] Detector { get; set; } = [];

    public double[] Mjd { get; set; } = [];

    public float[] TrueU { get; set; } = [];

    public float TrueMagnitude { get; set; }
}

/// <summary>
/// Constant stars from 17 to 24 mag that are all measured on the same exposures, about one a night in each band. Each
/// exposure, and each detector on it, has an error scale of its own.
/// </summary>
public sealed record SyntheticField
{
    /// <summary>Heliocentric times differ by up to 8.7 s in a degree. This is in days.</summary>
    private const double LightTimePerDegree = 8.7 / 86_400;

    /// <summary>The side of the field, in degrees.</summary>
    private const double Width = 1.5;

    public int Stars { get; init; } = 300;

    /// <summary>The number of visits in each band.</summary>
    public int Visits { get; init; } = 20;

    public IReadOnlyList<string> Bands { get; init; } = ["r"];

    /// <summary>The number of detectors, which are strips in right ascension.</summary>
    public int Detectors { get; init; } = 1;

    /// <summary>The standard deviation of the logarithm of a visit's scale.</summary>
    public double VisitSpread { get; init; }

    /// <summary>The same for a detector's departure from its visit.</summary>
    public double DetectorSpread { get; init; }

    /// <summary>The true u before those scales, from the band and the magnitude.</summary>
    public Func<string, double, double> Truth { get; init; } = (_, _) => 1.3;

    /// <summary>Whether each error is computed from its own measured flux, as in a magnitude catalog.</summary>
    public bool ErrorsFollowFlux { get; init; }

    /// <summary>The right ascension of the field's western edge, in degrees.</summary>
    public double Ra { get; init; } = 50;

    /// <summary>The time of the first visit.</summary>
    public double FirstMjd { get; init; } = 60_000.1;

    /// <summary>Picks the stars and their noise. Another seed gives other stars on the same visits.</summary>
    public int Seed { get; init; } = 1;

    public List<FieldCurve> Generate()
    {
        var weather = new Random(0);
        Exposure[][] exposures = [.. Bands.Select((_, band) => ExposuresOf(band, weather))];
        var random = new Random(Seed);
        List<FieldCurve> curves = [];
        for (int index = 0; index < Stars; index++)
        {
            var star = new FieldCurve
            {
                ObjectId = (Seed * 1_000_000L) + index,
                Ra = Ra + (Width * random.NextDouble()),
                Dec = Width * random.NextDouble(),
                TrueMagnitude = 17 + (7 * random.NextSingle()),
            };
            foreach ((int band, string name) in Bands.Index())
                curves.Add(Observe(star with { Band = name }, exposures[band], random));
        }
        return curves;
    }

    private Exposure[] ExposuresOf(int band, Random weather)
    {
        double Factor(double spread) => Math.Exp(spread * SyntheticSurvey.Normal(weather));
        var exposures = new Exposure[Visits];
        for (int night = 0; night < Visits; night++)
        {
            double scale = Factor(VisitSpread);
            exposures[night] = new Exposure(
                Id: 1000 + (night * Bands.Count) + band,
                Mjd: FirstMjd + (1.001 * night) + (0.01 * band),
                SkyNoise: 100 * (ErrorsFollowFlux ? 1 : Factor(0.2)),
                Scales: [.. Enumerable.Range(0, Detectors).Select(_ => scale * Factor(DetectorSpread))]
            );
        }
        return exposures;
    }

    private FieldCurve Observe(FieldCurve star, Exposure[] exposures, Random random)
    {
        double trueFlux = Math.Pow(10, 0.4 * (31.4 - star.TrueMagnitude));
        int detector = (int)((star.Ra - Ra) / Width * Detectors);
        FieldCurve curve = star with
        {
            Flux = new float[Visits],
            FluxErr = new float[Visits],
            TrueU = new float[Visits],
            Visit = [.. exposures.Select(exposure => exposure.Id)],
            Mjd = [.. exposures.Select(exposure => exposure.Mjd + ((star.Ra - Ra) * LightTimePerDegree))],
            Detector = [.. Enumerable.Repeat(detector, Visits)],
        };
        foreach ((int i, Exposure exposure) in exposures.Index())
        {
            double sigma = Truth(star.Band, star.TrueMagnitude) * exposure.Scales[detector] * exposure.Error(trueFlux);
            curve.Flux[i] = (float)(trueFlux + (sigma * SyntheticSurvey.Normal(random)));
            curve.FluxErr[i] = (float)exposure.Error(ErrorsFollowFlux ? curve.Flux[i] : trueFlux);
            curve.TrueU[i] = (float)(sigma / curve.FluxErr[i]);
        }
        return curve;
    }

    private sealed record Exposure(long Id, double Mjd, double SkyNoise, double[] Scales)
    {
        public double Error(double flux) => Math.Sqrt((SkyNoise * SkyNoise) + (2 * Math.Max(0, flux)));
    }
}
