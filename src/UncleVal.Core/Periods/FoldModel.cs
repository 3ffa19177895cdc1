using System.Numerics;
using System.Runtime.CompilerServices;

namespace UncleVal.Periods;

/// <summary>
/// A periodic curve of one <see cref="Periods.Shape"/>: value = offset + gain × amplitude × shape(frequency × time +
/// phase), with an offset and a gain for each band. All of these are in one list of parameters.
/// </summary>
internal sealed class FoldModel
{
    /// <summary>A band's offset is all but free: its centre was found without knowing the phases.</summary>
    private const double OffsetSpread = 2;

    /// <summary>The least spread of a band's gain, since scatter and amplitude are never quite proportional.</summary>
    private const double GainSpread = 0.15;

    /// <summary>Amplitudes are uniform in ln(amplitude + this), over <see cref="LogAmplitudeRange"/>.</summary>
    private const double SmallAmplitude = 0.2;

    private const double LogAmplitudeRange = 4;

    /// <summary>The scale of one step in phase, and of the drift in phase over the span, in cycles.</summary>
    private const double PhaseStep = 0.2;

    /// <summary>ln of half of an eclipse's length in cycles, which is typically a twentieth.</summary>
    private static readonly Prior LogHalfWidth = new(Math.Log(0.05), 0.9);

    private readonly int bands;
    private readonly int firstTerm;

    public FoldModel(ScaledCurve curve, Shape shape, double frequency, double phase, double amplitude)
    {
        Shape = shape;
        bands = curve.Scales.Length;
        firstTerm = 2 * bands;
        Priors =
        [
            .. curve.Scales.Select(_ => new Prior(0, OffsetSpread)),
            .. curve.Scales.Select(band => new Prior(1, bands > 1 ? double.Hypot(band.LogError, GainSpread) : 0)),
            .. shape.Harmonics.SelectMany(harmonic => new[] { harmonic.Cos, harmonic.Sin }),
            shape.SecondaryPhase,
            shape.Secondary ?? default,
            shape.Secondary is null ? default : LogHalfWidth,
            new(amplitude, amplitude + 1),
            new(phase, PhaseStep),
            new(frequency, PhaseStep / curve.Span),
        ];
        Parameters = Array.ConvertAll(Priors, prior => prior.Mean);
    }

    public Shape Shape { get; }

    /// <summary>The last three have no Gaussian prior. Their spreads only keep the steps of a fit short.</summary>
    public Prior[] Priors { get; }

    public double[] Parameters { get; }

    /// <summary>How many parameters, from the first, have Gaussian priors.</summary>
    public int GaussianCount => Priors.Length - 3;

    /// <summary>In cycles a day.</summary>
    public double Frequency => Parameters[^1];

    /// <summary>In cycles, at the curve's origin of time.</summary>
    public double Phase => Parameters[^2];

    /// <summary>An eclipse's whole length, in cycles.</summary>
    public double EclipseWidth
    {
        get => 2 * Math.Exp(Parameters[^4]);
        init => Parameters[^4] = Math.Log(value / 2);
    }

    public double Amplitude => Parameters[^3];

    /// <summary>ln of the prior density of the parameters, each in units of its spread and times √(2π).</summary>
    public double LogPrior()
    {
        double sum = 0;
        for (int p = 0; p < GaussianCount; p++)
        {
            double distance = Priors[p].Spread > 0 ? (Parameters[p] - Priors[p].Mean) / Priors[p].Spread : 0;
            sum -= distance * distance / 2;
        }
        if (Shape == Shape.Flat)
            return sum;

        // A shape with two like waves fits equally at two phases, of which a fit finds one.
        int copies = Shape.Waves;
        double density = copies * Shape.Density(Frequency) / ((Amplitude + SmallAmplitude) * LogAmplitudeRange);
        double volume = Priors[^3].Spread * Priors[^2].Spread * Priors[^1].Spread * Math.Pow(2 * Math.PI, 1.5);
        return sum + Math.Log(density * volume);
    }

    /// <summary>Puts back what a step has made meaningless: a curve upside down, or eclipses that overlap.</summary>
    public void Confine()
    {
        Parameters[^3] = Math.Max(Parameters[^3], 0.01);
        Parameters[^4] = Shape.Secondary is null ? 0 : Math.Min(Parameters[^4], Math.Log(0.25));
    }

    public double OffsetOf(int band) => Parameters[band];

    public double GainOf(int band) => Parameters[bands + band];

    public double ValueAt(double phase, int band)
    {
        Span<Vector<double>> unused = stackalloc Vector<double>[Parameters.Length];
        return Evaluate(Vector<double>.Zero, new Vector<double>(phase), new Vector<double>(band), unused)[0];
    }

    /// <summary>The values at these times and phases in these bands, and their derivative by each parameter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector<double> Evaluate(
        Vector<double> time,
        Vector<double> phase,
        Vector<double> band,
        Span<Vector<double>> derivatives
    )
    {
        double[] parameters = Parameters;
        Vector<double> offset = default;
        Vector<double> gain = default;
        for (int b = 0; b < bands; b++)
        {
            derivatives[b] = Vector.Equals<double>(band, new(b)) & Vector<double>.One;
            offset += derivatives[b] * parameters[b];
            gain += derivatives[b] * parameters[bands + b];
        }

        Vector<double> height = gain * Amplitude;
        Vector<double> shape = default;
        Vector<double> slope = default;
        (Vector<double> firstSin, Vector<double> firstCos) = Vector.SinCos((phase - Vector.Round(phase)) * Math.Tau);
        (Vector<double> sin, Vector<double> cos) = (firstSin, firstCos);
        for (int k = 1, p = firstTerm; k <= Shape.Harmonics.Length; k++, p += 2)
        {
            shape += (cos * parameters[p]) + (sin * parameters[p + 1]);
            slope += ((cos * parameters[p + 1]) - (sin * parameters[p])) * (k * Math.Tau);
            derivatives[p] = height * cos;
            derivatives[p + 1] = height * sin;
            (sin, cos) = ((sin * firstCos) + (cos * firstSin), (cos * firstCos) - (sin * firstSin));
        }

        if (Shape.Secondary is not null)
        {
            double halfWidth = EclipseWidth / 2;
            double ratio = parameters[^5];
            var primary = Shape.Eclipse(phase, halfWidth);
            var secondary = Shape.Eclipse(phase - new Vector<double>(parameters[^6]), halfWidth);
            shape += primary.Value + (secondary.Value * ratio);
            slope += primary.ByPhase + (secondary.ByPhase * ratio);
            derivatives[^6] = height * secondary.ByPhase * -ratio;
            derivatives[^5] = height * secondary.Value;
            derivatives[^4] = height * (primary.ByWidth + (secondary.ByWidth * ratio));
        }

        for (int b = 0; b < bands; b++)
            derivatives[bands + b] = derivatives[b] * shape * Amplitude;
        derivatives[^3] = gain * shape;
        derivatives[^2] = height * slope;
        derivatives[^1] = height * slope * time;
        return offset + (height * shape);
    }
}
