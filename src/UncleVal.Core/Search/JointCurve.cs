using System.Numerics.Tensors;
using UncleVal.Noise;
using UncleVal.Photometry;

namespace UncleVal.Search;

/// <summary>How one band's fluxes become values of the joint curve: (flux − Level) / Unit.</summary>
/// <param name="Curve">Its measurements.</param>
/// <param name="Level">Its robust mean flux.</param>
/// <param name="Unit">The flux that counts as one.</param>
/// <param name="Brightness">Its median flux on the direct image, or NaN if that is too faint for a magnitude.</param>
/// <param name="UsualErr">Its median error.</param>
internal sealed record JointBand(LightCurve Curve, float Level, float Unit, float Brightness, float UsualErr)
{
    /// <summary>
    /// The change of magnitude that a small value of the joint curve stands for. NaN without a magnitude.
    /// </summary>
    public double Magnitudes(double value) => Photometry.Magnitudes.PerRelativeFlux * value * Unit / Brightness;
}

/// <summary>
/// All of an object's bands as one curve in time order. A star changes by about the same share of its flux in every
/// band, and a transient with no star under it by about the same flux. Each band's unit passes from one to the other.
/// </summary>
internal sealed class JointCurve
{
    /// <summary>The column that holds the reported error, where a model's error stands in its place.</summary>
    public const string ReportedErr = "UncleValReportedErr";

    /// <summary>Of two points, neither can be told to be the outlier.</summary>
    public const int MinBandLength = 3;

    /// <summary>With less than five points in a band, or their worth in several, no object stands out.</summary>
    public const int MinDegreesOfFreedom = 4;

    /// <summary>A flux below this many of its errors is mostly noise.</summary>
    private const float MinSignalToNoise = 3;

    /// <summary>An error below this share of its band's usual one is not believed.</summary>
    private const float MinErrorShare = 0.1f;

    /// <summary>The factor on each point's errors.</summary>
    private readonly float[] atLevel;

    /// <param name="curves">The bands, at least one of which has <see cref="MinBandLength"/> points.</param>
    public JointCurve(ReadOnlySpan<LightCurve> curves)
    {
        // The order of the bands must not depend on that of the rows. The longest comes first.
        LightCurve[] used =
        [
            .. curves
                .ToArray()
                .Where(curve => curve.Count >= MinBandLength)
                .OrderByDescending(curve => curve.Count)
                .ThenBy(curve => curve.Band, StringComparer.Ordinal),
        ];
        float typicalError = LightCurve.Centre(used[0].FluxErr);
        Bands = Array.ConvertAll(used, curve => BandOf(curve, typicalError));

        // A few measurements without a time are left out. If most have none, all are taken to be a day apart.
        int total = used.Sum(curve => curve.Count);
        int timed = used.Sum(CountTimed);
        HasTimes = 2 * timed > total && timed - used.Length >= MinDegreesOfFreedom;
        int count = HasTimes ? timed : total;
        Mjd = new double[count];
        Places = new (int, int)[count];
        for (int band = 0, next = 0; band < used.Length; band++)
        {
            for (int i = 0; i < used[band].Count; i++)
            {
                double time = HasTimes ? used[band].Mjd[i] : next;
                if (double.IsFinite(time))
                    (Mjd[next], Places[next++]) = (time, (band, i));
            }
        }
        if (!IsSorted(Mjd))
            Array.Sort(Mjd, Places);

        Origin = (Mjd[0] + Mjd[^1]) / 2;
        float[] values = InUnits(LightCurveColumns.Flux, isFlux: true);
        float[] times = Array.ConvertAll(Mjd, time => (float)(time - Origin));
        atLevel = FactorsToLevel(values);
        Points = new Series(times, values, VariancesOf(LightCurveColumns.FluxErr));
        NightOf = new int[count];
        Nights.Number(Mjd, NightOf);
    }

    public JointBand[] Bands { get; }

    public bool HasTimes { get; }

    /// <summary>The date that is time zero.</summary>
    public double Origin { get; }

    public double[] Mjd { get; }

    /// <summary>Where each point came from.</summary>
    public (int Band, int Index)[] Places { get; }

    /// <summary>The number of each point's night.</summary>
    public int[] NightOf { get; }

    /// <summary>Every measurement, with its total error.</summary>
    public Series Points { get; }

    /// <summary>Each band's mean takes one.</summary>
    public int DegreesOfFreedom => Points.Count - Bands.Length;

    /// <summary>Whether a mean flux on the direct image is well enough known to have a magnitude.</summary>
    public static bool HasMagnitude(LightCurve curve, float flux) =>
        flux > MinSignalToNoise * LightCurve.Centre(curve.FluxErr) / MathF.Sqrt(curve.Count);

    /// <summary>Those that the joint curve of some bands would have.</summary>
    public static int DegreesOfFreedomOf(ReadOnlySpan<LightCurve> curves)
    {
        int degrees = 0;
        foreach (LightCurve curve in curves)
            degrees += curve.Count >= MinBandLength ? curve.Count - 1 : 0;
        return degrees;
    }

    /// <summary>Whether most neighbours within a night are in different bands.</summary>
    public bool MixesBands()
    {
        int balance = 0;
        for (int i = 1; i < Places.Length; i++)
        {
            if (NightOf[i] == NightOf[i - 1])
                balance += Places[i].Band == Places[i - 1].Band ? -1 : 1;
        }
        return balance > 0;
    }

    public bool Has(string column) => Bands[0].Curve.IndexOf(column) >= 0;

    /// <summary>The squares of a column of errors, or of the total errors if the curves lack it.</summary>
    public float[] VariancesOf(string column)
    {
        float[] errors = InUnits(Has(column) ? column : LightCurveColumns.FluxErr, isFlux: false);
        if (column != LightCurveColumns.NightNoise)
            TensorPrimitives.Multiply(errors, atLevel, errors);
        TensorPrimitives.Multiply<float>(errors, errors, errors);
        TensorPrimitives.Clamp(errors, 1e-14f, 1e14f, errors);
        return errors;
    }

    private static JointBand BandOf(LightCurve curve, float typicalError)
    {
        float median = LightCurve.Centre(curve.Flux);
        float brightness = curve.ScienceFlux == curve.Flux ? median : LightCurve.Centre(curve.ScienceFlux);
        float unit = float.Hypot(brightness > 0 ? brightness : 0, MinSignalToNoise * typicalError);
        var own = new Series(new float[curve.Count], new float[curve.Count], new float[curve.Count]);
        for (int i = 0; i < own.Count; i++)
        {
            own.Values[i] = (curve.Flux[i] - median) / unit;
            float error = curve.FluxErr[i] / unit;
            own.Variances[i] = Math.Clamp(error * error, 1e-14f, 1e14f);
        }
        float level = median + (float)(unit * own.FitConstant().Level);
        return new JointBand(
            curve,
            level,
            unit,
            HasMagnitude(curve, brightness) ? brightness : float.NaN,
            LightCurve.Centre(curve.FluxErr)
        );
    }

    private static int CountTimed(LightCurve curve)
    {
        int count = 0;
        foreach (double time in curve.Mjd)
            count += double.IsFinite(time) ? 1 : 0;
        return count;
    }

    private static bool IsSorted(double[] times)
    {
        for (int i = 1; i < times.Length; i++)
        {
            if (times[i] < times[i - 1])
                return false;
        }
        return true;
    }

    /// <summary>
    /// A survey's error grows with the flux that it measured, at most in proportion. But a constant star is to be
    /// judged by the error at its own level. So an error moves towards its band's usual one, as far as its flux can
    /// explain.
    /// </summary>
    private float[] FactorsToLevel(float[] values)
    {
        float[] factors = new float[values.Length];
        for (int i = 0; i < factors.Length; i++)
        {
            JointBand band = Bands[Places[i].Band];
            float growth = 1 + (values[i] * band.Unit / band.Brightness);
            float toUsual = band.UsualErr / band.Curve.FluxErr[Places[i].Index];
            factors[i] = growth > 0 ? Math.Clamp(toUsual, Math.Min(1, 1 / growth), Math.Max(1, 1 / growth)) : 1;
            factors[i] = Math.Max(factors[i], MinErrorShare * toUsual);
        }
        return factors;
    }

    private float[] InUnits(string column, bool isFlux)
    {
        int index = Bands[0].Curve.IndexOf(column);
        float[] values = new float[Places.Length];
        for (int i = 0; i < values.Length; i++)
        {
            JointBand band = Bands[Places[i].Band];
            values[i] = (band.Curve.Column(index)[Places[i].Index] - (isFlux ? band.Level : 0)) / band.Unit;
        }
        return values;
    }
}
