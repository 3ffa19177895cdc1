namespace UncleVal.Testing;

/// <summary>
/// An in-memory survey with any true u and any noise. It shares no code with the product's simulator, so that accuracy
/// is not judged on the product's own idea of a survey. About 1.4% of its stars are brighter than 19 mag.
/// </summary>
public sealed record SyntheticSurvey
{
    private const string Bands = "ugrizy";
    private static readonly double[] Sky = [60, 400, 900, 1500, 2200, 2600];
    private static readonly double[] Depth = [260, 95, 110, 170, 330, 900];

    public int Objects { get; init; } = 1000;

    public int Epochs { get; init; } = 30;

    public int Seed { get; init; } = 1;

    public Func<Conditions, double> Truth { get; init; } = Truths.LikeDp1;

    /// <summary>The Student-t degrees of freedom of each object's noise, or null for Gaussian noise.</summary>
    public Func<Random, int?> TailsOfObject { get; init; } = _ => null;

    /// <summary>The share of measurements drawn from a Gaussian 8 times as wide.</summary>
    public double Outliers { get; init; }

    /// <summary>The share of objects that vary by 0.02 to 0.5 mag: half slowly, half too fast to follow.</summary>
    public double Variables { get; init; }

    public static double Normal(Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());

    public List<SyntheticCurve> Generate()
    {
        var random = new Random(Seed);
        List<SyntheticCurve> curves = [];
        for (int i = 0; i < Objects; i++)
        {
            long id = 600_000_000_000_000_000 + (Seed * 1_000_000_000L) + i;
            double magnitude = 16 + (Math.Log10(1 + (random.NextDouble() * (Math.Pow(10, 0.3 * 9) - 1))) / 0.3);
            double colour = 0.15 * Normal(random);
            bool isExtended = random.NextDouble() < 0.4;
            bool varies = random.NextDouble() < Variables;
            double amplitude = varies ? 0.02 * Math.Pow(25, random.NextDouble()) : 0;
            double frequency =
                random.NextDouble() < 0.5 ? 0.05 + (0.4 * random.NextDouble()) : 1 + (5 * random.NextDouble());
            int? tails = TailsOfObject(random);
            for (int band = 0; band < Bands.Length; band++)
            {
                curves.Add(
                    Curve(
                        random,
                        new Conditions(id, band, magnitude + (colour * (2 - band)), 0, 0, 0, 0, isExtended),
                        amplitude,
                        frequency,
                        tails
                    )
                );
            }
        }
        return curves;
    }

    private SyntheticCurve Curve(Random random, Conditions star, double amplitude, double frequency, int? tails)
    {
        float[] New() => new float[Epochs];
        var curve = new SyntheticCurve
        {
            ObjectId = star.ObjectId,
            Band = Bands[star.Band].ToString(),
            Extendedness = star.IsExtended ? 1 : 0,
            TrueMagnitude = (float)star.Magnitude,
            Varies = amplitude > 0,
            Visit = [.. Enumerable.Range(0, Epochs).Select(epoch => 1000L + (epoch * 6) + star.Band)],
        };
        curve.Flux = New();
        curve.FluxErr = New();
        curve.TrueU = New();
        curve.Seeing = New();
        curve.SkyBg = New();
        curve.ExpTime = New();
        curve.DetectorRho = New();
        curve.DetectorCosPhi = New();
        curve.DetectorSinPhi = New();

        double phase = Math.Tau * random.NextDouble();
        for (int i = 0; i < Epochs; i++)
        {
            double seeing = 1.05 * Math.Exp(0.2 * Normal(random));
            double sky = Math.Exp(0.35 * Normal(random));
            double exposure = random.NextDouble() < 0.1 ? 38 : 30;
            int x = random.Next(3) - 1;
            int y = random.Next(3) - 1;
            double flux = Math.Pow(10, 0.4 * (31.4 - star.Magnitude - (amplitude * Math.Sin(phase + (frequency * i)))));
            double err = Math.Sqrt(((Math.Pow(Depth[star.Band] * seeing, 2) * sky) + (0.6 * flux)) * 30 / exposure);
            double rho = double.Hypot(x, y);
            double u = Truth(star with { SignalToNoise = flux / err, Seeing = seeing, Sky = sky, Rho = rho });
            double noise = Normal(random);
            if (tails is { } dof)
                noise /= Math.Sqrt(Enumerable.Range(0, dof).Average(_ => Math.Pow(Normal(random), 2)));
            if (random.NextDouble() < Outliers)
                noise *= 8;

            curve.Flux[i] = (float)(flux + (u * err * noise));
            curve.FluxErr[i] = (float)err;
            curve.TrueU[i] = (float)u;
            curve.Seeing[i] = (float)seeing;
            curve.SkyBg[i] = (float)(Sky[star.Band] * sky);
            curve.ExpTime[i] = (float)exposure;
            curve.DetectorRho[i] = (float)rho;
            curve.DetectorCosPhi[i] = (float)Math.Cos(Math.Atan2(y, x));
            curve.DetectorSinPhi[i] = (float)Math.Sin(Math.Atan2(y, x));
        }
        return curve;
    }
}
