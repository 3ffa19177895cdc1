using UncleVal.Fitting;
using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Search;

/// <summary>
/// Turns residuals into the normal deviates that are equally rare among the catalog's quiet stars of the same
/// brightness. Whatever the tails of the noise and its share of outliers, the tests then see Gaussian values.
/// </summary>
internal sealed class NoiseProfile
{
    /// <summary>The deviates at which the two distributions are matched lie this far apart.</summary>
    private const double KnotSpacing = 0.25;

    /// <summary>A knot needs this many residuals beyond it, which places its chance to a fifth.</summary>
    private const int MinBeyondKnot = 25;

    /// <summary>
    /// Past the last knot the chance is taken to fall as this power of the residual, like a heavy Student's t.
    /// </summary>
    private const double TailPower = 3;

    /// <summary>A class of brightness has at least this many residuals, which match it out to 2.75σ.</summary>
    private const int MinResiduals = 5000;

    private const int MaxClasses = 8;

    /// <summary>A curve that scatters by more than this many errors is not quiet.</summary>
    private const double MaxQuietScatter = 2.5;

    /// <summary>
    /// Consecutive residuals beyond this, on one side, are more likely a flare or an eclipse than noise, and are left
    /// out.
    /// </summary>
    private const float RunSize = 2.5f;

    /// <summary>The fluxes between the classes, rising.</summary>
    private readonly float[] edges;

    /// <summary>For each class, the size of the residual that matches each knot, from zero up.</summary>
    private readonly float[][] knots;

    private NoiseProfile(float[] edges, float[][] knots)
    {
        this.edges = edges;
        this.knots = knots;
    }

    /// <summary>
    /// For errors that are right in the core, where no quiet stars show the tails: those of Student's t with ν = 4.
    /// </summary>
    public static NoiseProfile Typical { get; } =
        new(
            [],
            [
                [0, 0.243f, 0.493f, 0.756f, 1.040f, 1.354f, 1.710f, 2.123f, 2.613f],
            ]
        );

    /// <param name="curves">A sample of the catalog, with calibrated errors.</param>
    public static NoiseProfile Fit(IEnumerable<LightCurve> curves)
    {
        (float Flux, float[] Sizes)[] quiet =
        [
            .. curves
                .Where(curve =>
                    curve.Count >= ObjectResiduals.MinCurveLength
                    && Scatter.Robust(curve.Flux, curve.FluxErr) < MaxQuietScatter
                )
                .Select(curve => (Flux: BrightnessOf(curve), Sizes: SizesOf(curve)))
                .OrderBy(curve => curve.Flux),
        ];
        int total = quiet.Sum(curve => curve.Sizes.Length);
        int classCount = Math.Min(MaxClasses, total / MinResiduals);
        if (classCount == 0)
            return Typical;

        List<float> edges = [];
        List<float[]> knots = [];
        List<float> sizes = [];
        foreach ((float flux, float[] own) in quiet)
        {
            if (sizes.Count >= total / classCount && knots.Count < classCount - 1)
            {
                knots.Add(KnotsOf(sizes));
                edges.Add(flux);
                sizes.Clear();
            }
            sizes.AddRange(own);
        }
        knots.Add(KnotsOf(sizes));
        return new NoiseProfile([.. edges], [.. knots]);
    }

    /// <summary>The median flux on the direct image, or 0 if there is none.</summary>
    public static float BrightnessOf(LightCurve curve) =>
        LightCurve.Centre(curve.ScienceFlux) is var flux && float.IsFinite(flux) ? flux : 0;

    /// <summary>Replaces the residuals of a star of some brightness by their deviates.</summary>
    public void ToDeviates(float brightness, Span<float> residuals)
    {
        int place = Array.BinarySearch(edges, brightness);
        float[] own = knots[place < 0 ? ~place : place + 1];
        double last = KnotSpacing * (own.Length - 1);
        foreach (ref float residual in residuals)
        {
            float size = Math.Abs(residual);
            int above = 1;
            while (above < own.Length && own[above] <= size)
                above++;
            double deviate =
                above < own.Length
                    ? KnotSpacing * (above - ((own[above] - size) / (own[above] - own[above - 1])))
                    : Math.Sqrt((last * last) + (2 * TailPower * Math.Log(size / own[^1])));
            residual = float.CopySign((float)deviate, residual);
        }
    }

    private static float[] SizesOf(LightCurve curve)
    {
        float[] z = new float[curve.Count];
        LogScore.Of(curve.Flux, curve.FluxErr, z);
        bool AreFarTogether(int first) =>
            first >= 0
            && first + 1 < z.Length
            && z[first] * z[first + 1] > 0
            && Math.Min(Math.Abs(z[first]), Math.Abs(z[first + 1])) > RunSize;
        return [.. z.Where((_, i) => !AreFarTogether(i - 1) && !AreFarTogether(i)).Select(Math.Abs)];
    }

    /// <summary>
    /// Each knot lies a little above the one before, also where rounding has made many residuals equal.
    /// </summary>
    private static float[] KnotsOf(List<float> sizes)
    {
        const float MinStep = 0.01f;
        sizes.Sort();
        List<float> knots = [0];
        while (true)
        {
            int beyond = (int)(2 * Distributions.NormalCdf(-KnotSpacing * knots.Count) * sizes.Count);
            if (beyond < MinBeyondKnot)
                return knots.Count > 1 ? [.. knots] : Typical.knots[0];
            knots.Add(Math.Max(sizes[^beyond], knots[^1] + MinStep));
        }
    }
}
