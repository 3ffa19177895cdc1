using UncleVal.Sky;

namespace UncleVal.Sources.Simulation;

/// <summary>What is wrong with one detector's image in one visit. Positive values brighten.</summary>
/// <param name="ZeroPoint">The visit's and the detector's offset together, in magnitudes.</param>
/// <param name="EastGradient">The change of the zero point from the field's centre to its eastern edge.</param>
/// <param name="NorthGradient">The same to its northern edge.</param>
/// <param name="ColorSlope">The change of the zero point for each magnitude of g − r.</param>
/// <param name="MagnitudeSlope">The change of the zero point for each magnitude of brightness.</param>
/// <param name="SkyOffset">The flux in nJy that wrong sky subtraction leaves in every source.</param>
/// <param name="ErrorScale">The factor on the true error.</param>
internal sealed record ExposureFaults(
    double ZeroPoint,
    double EastGradient,
    double NorthGradient,
    double ColorSlope,
    double MagnitudeSlope,
    double SkyOffset,
    double ErrorScale
);

/// <summary>What decides how an object responds to the faults of an exposure.</summary>
/// <param name="East">Its place in the field, from about −1 to 1.</param>
/// <param name="North">Its place in the field, from about −1 to 1.</param>
/// <param name="Blend">The relative change of its flux for each unit of ln(seeing), or 0 if it is not blended.</param>
internal readonly record struct ObjectResponse(double East, double North, double Blend);

/// <summary>
/// The errors that the stars of a visit share, and the blends that follow the seeing. They have a random stream of
/// their own, so a survey has the same objects and the same noise with and without them.
/// </summary>
internal sealed class Systematics
{
    // The standard deviations among visits at a strength of 1, in magnitudes. The first is that of ZTF's visits.
    private const double VisitZeroPoint = 0.02;
    private const double DetectorZeroPoint = 0.005;
    private const double Gradient = 0.008;
    private const double ColorSlope = 0.01;
    private const double MagnitudeSlope = 0.002;

    /// <summary>The standard deviation of the sky offset, as a share of a faint source's error.</summary>
    private const double SkyOffset = 0.3;

    /// <summary>The standard deviation of the logarithm of the error scale.</summary>
    private const double LogErrorScale = 0.2;

    // The seeing varies by 20%, so a blend makes its star scatter by 1% to 6%.
    private const double BlendedShare = 0.15;
    private const double MinBlend = 0.05;
    private const double MaxBlend = 0.3;

    /// <summary>The magnitude at which the slope with magnitude has no effect.</summary>
    private const double PivotMagnitude = 19;

    private static readonly SkyPoint NorthPole = new(0, 0, 1);

    private readonly double strength;
    private readonly RandomStream visitStream;
    private readonly RandomStream blendStream;
    private readonly SkyPoint center;
    private readonly SkyPoint east;
    private readonly SkyPoint north;

    /// <summary>Half the side, in radians, of a square with the field's area.</summary>
    private readonly double halfWidth;

    /// <param name="strength">The factor on every effect.</param>
    /// <param name="random">The stream to draw from.</param>
    /// <param name="pixels">The HEALPix pixels of <see cref="Survey.PartitionOrder"/> that make up the field.</param>
    public Systematics(double strength, RandomStream random, IReadOnlyList<long> pixels)
    {
        this.strength = strength;
        visitStream = random.Branch(0);
        blendStream = random.Branch(1);

        SkyPoint[] points = [.. pixels.Select(pixel => Healpix.Centre(Survey.PartitionOrder, pixel))];
        var sum = new SkyPoint(points.Sum(p => p.X), points.Sum(p => p.Y), points.Sum(p => p.Z));
        center = SkyPoint.FromDegrees(sum.Ra, sum.Dec);
        east = SkyPoint.FromDegrees(NorthPole.Cross(center).Ra, 0);
        north = center.Cross(east);
        halfWidth = Math.Sqrt(4 * Math.PI * pixels.Count / Healpix.PixelCount(Survey.PartitionOrder)) / 2;
    }

    public ExposureFaults FaultsOf(Exposure exposure)
    {
        RandomStream visit = visitStream.Branch(exposure.Visit);
        RandomStream detector = visit.Branch(exposure.Detector);
        return new ExposureFaults(
            ZeroPoint: strength * ((VisitZeroPoint * visit.Normal()) + (DetectorZeroPoint * detector.Normal())),
            EastGradient: strength * Gradient * visit.Normal(),
            NorthGradient: strength * Gradient * visit.Normal(),
            ColorSlope: strength * ColorSlope * visit.Normal(),
            MagnitudeSlope: strength * MagnitudeSlope * visit.Normal(),
            SkyOffset: strength * SkyOffset * Passband.All[exposure.Band].SkyError * visit.Normal(),
            ErrorScale: Math.Exp(strength * LogErrorScale * visit.Normal())
        );
    }

    public ObjectResponse ResponseOf(SimulatedObject source)
    {
        RandomStream random = blendStream.Branch(source.Index);
        bool isBlended = random.Uniform() < BlendedShare;
        double blend = isBlended ? strength * double.Lerp(MinBlend, MaxBlend, random.Uniform()) : 0;
        SkyPoint position = source.Position;
        return new ObjectResponse(position.Dot(east) / halfWidth, position.Dot(north) / halfWidth, blend);
    }

    /// <summary>The flux in nJy that an exposure adds to a source whose true flux is <paramref name="flux"/>.</summary>
    public static double TrendOf(SimulatedObject source, Exposure exposure, double flux)
    {
        if (exposure.Faults is not { } faults)
            return 0;
        ObjectResponse response = source.Response;
        double brightening =
            faults.ZeroPoint
            + (faults.EastGradient * response.East)
            + (faults.NorthGradient * response.North)
            + (faults.ColorSlope * (source.ColourGR - Survey.MeanColor))
            + (faults.MagnitudeSlope * (source.Magnitude(exposure.Band) - PivotMagnitude));
        double blended = response.Blend * Math.Log(exposure.Seeing / VisitSchedule.MedianSeeing);
        return (flux * (double.Exp10(0.4 * brightening) - 1 + blended)) + faults.SkyOffset;
    }
}
