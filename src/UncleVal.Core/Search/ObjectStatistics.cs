using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using UncleVal.Photometry;
using UncleVal.Splits;
using UncleVal.Variability;

namespace UncleVal.Search;

/// <summary>One effect for each kind of <see cref="VariabilityEvidence"/>, in the order of their bits.</summary>
[InlineArray(Count)]
internal struct Effects
{
    public const int Count = 4;

    public const int Scatter = 0;
    public const int Time = 1;
    public const int Bands = 2;
    public const int Run = 3;

    private Effect first;
}

/// <summary>All that the search keeps of one object's light curves.</summary>
internal struct ObjectFigures
{
    public double Ra;
    public double Dec;
    public int Measurements;
    public int Bands;
    public int DegreesOfFreedom;

    /// <summary>The median flux of its brightest band.</summary>
    public float Brightness;

    public float MeanMagnitude;
    public Amplitude Amplitude;
    public Effects Effects;
}

/// <summary>An object's figures, with its id.</summary>
internal readonly record struct ObjectStatistics(ObjectKey Id, ObjectFigures Figures)
{
    /// <summary>
    /// With less than five points in a band, or their worth in several, no object could be told from noise.
    /// </summary>
    private const int MinDegreesOfFreedom = 4;

    public bool IsTested => Figures.DegreesOfFreedom >= MinDegreesOfFreedom;

    /// <param name="bands">All of an object's light curves, with calibrated errors.</param>
    /// <param name="noise">The catalog's noise.</param>
    public static ObjectStatistics Of(ReadOnlySpan<LightCurve> bands, NoiseProfile noise)
    {
        var residuals = new ObjectResiduals(bands, noise);
        LightCurve[] ordered = [.. bands.ToArray().OrderBy(curve => curve.Band, StringComparer.Ordinal)];
        var figures = new ObjectFigures
        {
            Ra = ordered[0].Ra,
            Dec = ordered[0].Dec,
            Measurements = ordered.Sum(curve => curve.Count),
            Bands = ordered.Length,
            DegreesOfFreedom = residuals.DegreesOfFreedom,
            MeanMagnitude = MeanMagnitudeOf(ordered),
            Amplitude = Amplitude.None,
        };
        if (figures.DegreesOfFreedom >= MinDegreesOfFreedom)
        {
            figures.Brightness = residuals.Brightness.Max();
            figures.Amplitude = Amplitude.Of(residuals);
            figures.Effects[Effects.Scatter] = ExcessScatter.Of(residuals);
            figures.Effects[Effects.Time] = TimeCorrelation.Of(residuals);
            figures.Effects[Effects.Bands] = BandAgreement.Of(residuals);
            figures.Effects[Effects.Run] = OutlierRun.Of(residuals);
        }
        return new ObjectStatistics(ordered[0].Id, figures);
    }

    /// <summary>An object that has no usable measurement.</summary>
    public static ObjectStatistics Unmeasured(ObjectKey id, double ra, double dec) =>
        new(
            id,
            new ObjectFigures
            {
                Ra = ra,
                Dec = dec,
                MeanMagnitude = float.NaN,
                Amplitude = Amplitude.None,
            }
        );

    /// <summary>Reads what <see cref="Write"/> wrote in another process of the same job.</summary>
    public static ObjectStatistics Read(BinaryReader reader)
    {
        var id = new ObjectKey(reader.ReadInt64(), reader.ReadBoolean() ? reader.ReadString() : null);
        ObjectFigures figures = default;
        reader.ReadExactly(MemoryMarshal.AsBytes(new Span<ObjectFigures>(ref figures)));
        return new ObjectStatistics(id, figures);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Id.Number);
        writer.Write(Id.Text is not null);
        if (Id.Text is not null)
            writer.Write(Id.Text);
        writer.Write(MemoryMarshal.AsBytes([Figures]));
    }

    /// <summary>The magnitudes of the bands' mean fluxes, averaged by their numbers of measurements.</summary>
    private static float MeanMagnitudeOf(LightCurve[] bands)
    {
        double sum = 0;
        int count = 0;
        foreach (LightCurve curve in bands)
        {
            float flux = System.Numerics.Tensors.TensorPrimitives.Average<float>(curve.ScienceFlux);
            if (!float.IsFinite(flux))
                flux = NoiseProfile.BrightnessOf(curve);
            if (!Amplitude.HasMagnitude(curve, flux))
                continue;
            sum += curve.Count * Magnitudes.FromFlux(flux);
            count += curve.Count;
        }
        return (float)(sum / count);
    }
}
