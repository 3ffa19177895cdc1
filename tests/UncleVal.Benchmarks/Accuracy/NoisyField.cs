using MathNet.Numerics.Distributions;

namespace UncleVal.Benchmarks.Accuracy;

/// <summary>
/// A simulated field whose noise is known on every timescale. It shares no code with the product's simulator, and its
/// slow noise is of a fixed size, where the model takes it to follow each night's errors.
/// </summary>
internal sealed record NoisyField
{
    public const double Brightest = 15;
    public const double Faintest = 21;

    /// <summary>The true white error of the typical star over the reported one.</summary>
    private const double Underestimate = 1.3;

    public int Stars { get; init; } = 600;

    public int Nights { get; init; } = 80;

    public int PerNight { get; init; } = 1;

    public double Span { get; init; } = 1500;

    /// <summary>The spread of the logarithm of the stars' own factors.</summary>
    public double OwnSpread { get; init; }

    /// <summary>The slow noise, in a star's typical white error.</summary>
    public double Night { get; init; }

    public double Season { get; init; }

    public double SeasonDays { get; init; } = 100;

    /// <summary>The scatter of the visits' zero points, as a share of the flux.</summary>
    public double ZeroPoints { get; init; } = 0.005;

    public int Seed { get; init; } = 1;

    /// <summary>The curves, and each star's typical white error.</summary>
    public (RealCurve[] Curves, double[] WhiteErrors) Draw()
    {
        var random = new Random(Seed);
        double Gaussian() => Normal.Sample(random, 0, 1);
        int[] nights = [.. Enumerable.Range(0, (int)Span).OrderBy(_ => random.Next()).Take(Nights).Order()];
        double step = Math.Min(0.007, 0.3 / PerNight);
        double[] times =
        [
            .. nights.SelectMany(night => Enumerable.Range(0, PerNight).Select(k => 60_000.1 + night + (k * step))),
        ];
        double[] depths = [.. nights.SelectMany(_ => Enumerable.Repeat(Math.Exp(0.15 * Gaussian()), PerNight))];
        double[] zeroPoints = Array.ConvertAll(times, _ => ZeroPoints * Gaussian());
        double[] whiteErrors = new double[Stars];

        RealCurve Star(int number)
        {
            double flux = Math.Pow(10, 0.4 * (31.4 - double.Lerp(Brightest, Faintest, random.NextDouble())));
            double reported = Math.Sqrt((1000 * 1000) + (100 * flux));
            double white = whiteErrors[number] = Underestimate * reported * Math.Exp(OwnSpread * Gaussian());
            float[] values = new float[times.Length];
            double season = Gaussian();
            double night = 0;
            for (int i = 0; i < times.Length; i++)
            {
                if (i % PerNight == 0)
                {
                    double kept = i == 0 ? 1 : Math.Exp((times[i - PerNight] - times[i]) / SeasonDays);
                    season = (kept * season) + (Math.Sqrt(1 - (kept * kept)) * Gaussian());
                    night = Gaussian();
                }
                double noise = (depths[i] * Gaussian()) + (Night * night) + (Season * season);
                values[i] = (float)((flux * (1 + zeroPoints[i])) + (white * noise));
            }
            return new RealCurve
            {
                ObjectId = number + 1,
                Band = "r",
                Flux = values,
                FluxErr = Array.ConvertAll(depths, depth => (float)(depth * reported)),
                Mjd = times,
            };
        }
        return ([.. Enumerable.Range(0, Stars).Select(Star)], whiteErrors);
    }
}
