using System.Numerics.Tensors;
using UncleVal.Periods;
using UncleVal.Photometry;

namespace UncleVal.Search;

/// <summary>All that the search keeps of one object's light curves. What is not known is NaN.</summary>
internal struct ObjectFigures()
{
    private const double DaysPerYear = 365.25;

    public double Ra = double.NaN;
    public double Dec = double.NaN;
    public int Measurements;
    public int Bands;

    /// <summary>Whether most neighbours within a night are in different bands.</summary>
    public bool MixesBands;
    public float NightsPerPoint;
    public float MeanMagnitude = float.NaN;
    public Amplitude Amplitude = Amplitude.None;
    public TestedObject Tested;
    public Evidences Evidences;

    /// <summary>Of the event, the flare or the eclipse, whichever is likeliest. The height is in nJy.</summary>
    public double EventTime = double.NaN;
    public float EventHeight = float.NaN;
    public float EventDuration = float.NaN;

    /// <summary>In magnitudes.</summary>
    public float WalkAmplitude = float.NaN;
    public float WalkTimescale = float.NaN;

    /// <summary>In magnitudes a year.</summary>
    public float Slope = float.NaN;

    public double Period = double.NaN;

    /// <summary>Of some period over noise and wandering alone.</summary>
    public float PeriodLogOdds = float.NaN;

    public readonly bool IsTested => Tested.DegreesOfFreedom >= JointCurve.MinDegreesOfFreedom;

    /// <param name="bands">All of an object's light curves.</param>
    public static ObjectFigures Of(ReadOnlySpan<LightCurve> bands) => Of(bands, out _);

    /// <param name="bands">All of an object's light curves.</param>
    /// <param name="models">Receives the models, or null if the object cannot be tested.</param>
    public static ObjectFigures Of(ReadOnlySpan<LightCurve> bands, out ModelComparison? models)
    {
        LightCurve[] ordered = [.. bands.ToArray().OrderBy(curve => curve.Band, StringComparer.Ordinal)];
        var figures = new ObjectFigures
        {
            Ra = ordered.Length > 0 ? ordered[0].Ra : double.NaN,
            Dec = ordered.Length > 0 ? ordered[0].Dec : double.NaN,
            Measurements = ordered.Sum(curve => curve.Count),
            Bands = ordered.Length,
            MeanMagnitude = MeanMagnitudeOf(ordered),
        };
        models =
            JointCurve.DegreesOfFreedomOf(bands) >= JointCurve.MinDegreesOfFreedom ? new ModelComparison(bands) : null;
        if (models is not null)
            figures.Describe(models);
        return figures;
    }

    /// <summary>Adds the periodic model. Its odds are over the better of a constant and a walk.</summary>
    public void Add(PeriodSolution solution)
    {
        if (IsOfTheEarth(solution))
            return;
        float walk = Evidences[(int)VariabilityKind.Stochastic];
        Period = solution.Period;
        PeriodLogOdds = (float)solution.LogOdds;

        // An event's evidence counts each night once. Against it, so does a period's.
        bool hasEvent = Evidences.Ranked().Best == VariabilityKind.Event;
        float odds = hasEvent ? PeriodLogOdds * NightsPerPoint : PeriodLogOdds;
        Evidences[(int)VariabilityKind.Periodic] = odds + (walk > 0 ? walk : 0);
    }

    /// <summary>
    /// Whether a fold is faint and keeps time with the day or the year, as the airmass does. That is a frequency of
    /// whole or half cycles a day, solar or sidereal, give or take one a year.
    /// </summary>
    private readonly bool IsOfTheEarth(PeriodSolution solution)
    {
        // A fold that holds a quarter of the variance gains this much for each point.
        const double MaxOddsPerPoint = 0.14;
        const double MaxCyclesPerDay = 5;
        double cycles = Math.Round(2 / solution.Period) / 2;
        double tolerance = 1.5 * (cycles + 1) / DaysPerYear;
        return cycles <= MaxCyclesPerDay
            && Math.Abs((1 / solution.Period) - cycles) < tolerance
            && solution.LogOdds > 0
            && solution.LogOdds < MaxOddsPerPoint * Tested.DegreesOfFreedom;
    }

    /// <summary>The magnitudes of the bands' mean fluxes, averaged by their numbers of measurements.</summary>
    private static float MeanMagnitudeOf(LightCurve[] bands)
    {
        double sum = 0;
        int count = 0;
        foreach (LightCurve curve in bands)
        {
            float flux = TensorPrimitives.Average<float>(curve.ScienceFlux);
            if (!float.IsFinite(flux))
                flux = LightCurve.Centre(curve.ScienceFlux);
            if (!JointCurve.HasMagnitude(curve, flux))
                continue;
            sum += curve.Count * Magnitudes.FromFlux(flux);
            count += curve.Count;
        }
        return (float)(sum / count);
    }

    /// <summary>Sizes are those in the longest band.</summary>
    private void Describe(ModelComparison models)
    {
        JointCurve curve = models.Curve;
        JointBand band = curve.Bands[0];
        Evidences = Evidences.Of(models);
        Tested = new TestedObject(
            curve.DegreesOfFreedom,
            band.Brightness > 0 ? band.Brightness : 0,
            Effects.Of(models)
        );
        NightsPerPoint = (float)models.Nights.Count / curve.Points.Count;
        MixesBands = curve.MixesBands();
        VariabilityKind kind = Evidences.Ranked().Best;
        Amplitude = Amplitude.Of(curve, kind is VariabilityKind.Event or VariabilityKind.Flare or VariabilityKind.Dips);
        if (!curve.HasTimes)
            return;

        if (models.WalkEvidence > 0)
            (WalkAmplitude, WalkTimescale) = ((float)band.Magnitudes(models.Walk.Amplitude), (float)models.Walk.Days);
        if (!double.IsNaN(models.TrendEvidence))
            Slope = (float)band.Magnitudes(-models.Trend.Slope * DaysPerYear);
        if (kind == VariabilityKind.Event && models.Event is { } found)
        {
            (double time, double height) = found.Peak();
            (EventTime, EventHeight, EventDuration) = (
                curve.Origin + time,
                (float)height * band.Unit,
                (float)found.Bump.Duration
            );
        }
        else if (kind is VariabilityKind.Flare or VariabilityKind.Dips)
        {
            Excursion run = kind == VariabilityKind.Flare ? models.Flare : models.Eclipse;
            if (run.LogEvidence < Evidences.Strong)
                return;
            double start = curve.Mjd[run.Start];
            int length = Math.Max(2, run.Shape.Count(share => share >= 0.5f));
            double end = curve.Mjd[Math.Min(curve.Mjd.Length, run.Start + length) - 1];
            EventTime = kind == VariabilityKind.Flare ? start : (start + end) / 2;
            (EventHeight, EventDuration) = (run.Height * band.Unit, (float)(end - start));
        }
    }
}
