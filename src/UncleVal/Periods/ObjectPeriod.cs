using System.Text.Json;
using System.Text.Json.Serialization;
using UncleVal.Periods;
using UncleVal.Photometry;
using UncleVal.Splits;

namespace UncleVal;

/// <summary>The range of a folded curve in one band, from its faintest to its brightest.</summary>
/// <param name="Band">The band.</param>
/// <param name="Flux">In nJy.</param>
/// <param name="Magnitudes">The same in magnitudes. NaN if the faintest flux is not positive.</param>
public readonly record struct BandAmplitude(string Band, double Flux, double Magnitudes);

/// <summary>
/// One object's best period, however unconvincing: see <see cref="FalseAlarm"/> and <see cref="Confidence"/>. With no
/// period the numbers are NaN, and there is a <see cref="Reason"/>.
/// </summary>
public sealed record ObjectPeriod
{
    /// <summary>The object's id, as text.</summary>
    public string ObjectId => Key.ToString();

    /// <summary>Its right ascension in degrees, or NaN.</summary>
    public double Ra { get; init; } = double.NaN;

    /// <summary>Its declination in degrees, or NaN.</summary>
    public double Dec { get; init; } = double.NaN;

    /// <summary>Its usable measurements, in all bands.</summary>
    public int Measurements { get; init; }

    /// <summary>The days from the first of them to the last.</summary>
    public double SpanDays { get; init; }

    /// <summary>Why it has no period. Empty if it has one.</summary>
    public string Reason { get; init; } = "";

    /// <summary>In days. For a binary it is the orbit's.</summary>
    public double Period { get; init; }

    /// <summary>The period's standard error in days, if it is the right one.</summary>
    public double PeriodErr { get; init; }

    /// <summary>
    /// An upper limit on the chance of so good a fold from an object with no period, wandering ones included.
    /// </summary>
    public double FalseAlarm { get; init; }

    /// <summary>ln of the evidence for some period over that for noise and wandering alone.</summary>
    public double LogOdds { get; init; }

    /// <summary>The chance that this period is the right one, and not noise, an alias or a multiple.</summary>
    public double Confidence { get; init; }

    /// <summary>The MJD of a maximum, or of a binary's deepest minimum, near the middle of the data.</summary>
    public double Epoch { get; init; }

    /// <summary>Whether the search corrected the times, and so the epoch, to the barycentre.</summary>
    public bool AreTimesCorrected { get; init; }

    /// <summary>
    /// The shape that fits best: <c>sinusoid</c>, <c>wave</c>, <c>sawtooth</c>, <c>double wave</c>, <c>contact
    /// binary</c>, <c>eclipsing binary</c> or <c>transit</c>.
    /// </summary>
    public string Shape { get; init; } = "";

    /// <summary>How many days a narrow eclipse or a transit lasts. NaN for other folds.</summary>
    public double EclipseDays { get; init; }

    /// <summary>A₂/A₁, where the fitted magnitude in the best-sampled band is ΣAₖ·cos(kθ + φₖ).</summary>
    public double R21 { get; init; }

    /// <summary>φ₂ − 2φ₁, from 0 to 2π.</summary>
    public double Phi21 { get; init; }

    /// <summary>A₃/A₁.</summary>
    public double R31 { get; init; }

    /// <summary>φ₃ − 3φ₁, from 0 to 2π.</summary>
    public double Phi31 { get; init; }

    /// <summary>The amplitude in each band, from blue to red.</summary>
    public IReadOnlyList<BandAmplitude> Amplitudes { get; init; } = [];

    /// <summary>Up to three other periods, the likeliest first.</summary>
    public IReadOnlyList<AlternativePeriod> RunnersUp { get; init; } = [];

    /// <summary>
    /// <c>day</c>, <c>month</c> or <c>year</c>, if many of the catalog's objects share a period near that rhythm or a
    /// harmonic of it, which points to the survey rather than the star. Otherwise empty.
    /// </summary>
    public string SharedRhythm { get; init; } = "";

    internal ObjectKey Key { get; private init; }

    /// <summary>Searches an object's curves, which it may change.</summary>
    internal static ObjectPeriod Search(Span<LightCurve> bands, PeriodRange range, bool correctsTimes)
    {
        PeriodInput input = CatalogPeriods.InputOf(bands, correctsTimes);
        PeriodSolution solution = PeriodSearch.Run(input, range);
        LightCurve[] curves = bands.ToArray();
        LightCurve? placed = Array.Find(curves, curve => double.IsFinite(curve.Ra));
        return From(curves is [var first, ..] ? first.Id : default, solution) with
        {
            Ra = placed?.Ra ?? double.NaN,
            Dec = placed?.Dec ?? double.NaN,
            Measurements = curves.Sum(curve => curve.Count),
            SpanDays =
                input.Mjd.Length == 0
                    ? 0
                    : input.Mjd.Max() - input.Mjd.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Min(),
            AreTimesCorrected = input.CorrectsTimes,
            Amplitudes = [.. solution.Amplitudes.Select((_, band) => AmplitudeOf(curves[band], solution, band))],
        };
    }

    internal static ObjectPeriod Unmeasured(ObjectKey key) =>
        From(key, new PeriodSolution("too few measurements: none is usable"));

    internal static ObjectPeriod Read(BinaryReader reader)
    {
        var key = new ObjectKey(reader.ReadInt64(), reader.ReadBoolean() ? reader.ReadString() : null);
        return JsonSerializer.Deserialize(reader.ReadString(), PeriodJson.Default.ObjectPeriod)! with { Key = key };
    }

    /// <summary>Writes it for another process of the same job.</summary>
    internal void Write(BinaryWriter writer)
    {
        writer.Write(Key.Number);
        writer.Write(Key.Text is not null);
        if (Key.Text is not null)
            writer.Write(Key.Text);
        writer.Write(JsonSerializer.Serialize(this, PeriodJson.Default.ObjectPeriod));
    }

    private static ObjectPeriod From(ObjectKey key, PeriodSolution solution) =>
        new()
        {
            Key = key,
            Reason = solution.Reason ?? "",
            Period = solution.Period,
            PeriodErr = solution.PeriodErr,
            FalseAlarm = solution.FalseAlarm,
            LogOdds = solution.LogOdds,
            Confidence = solution.Confidence,
            Epoch = solution.Epoch,
            Shape = solution.Shape,
            EclipseDays = solution.EclipseDays,
            R21 = solution.R21,
            Phi21 = solution.Phi21,
            R31 = solution.R31,
            Phi31 = solution.Phi31,
            RunnersUp = solution.RunnersUp,
        };

    private static BandAmplitude AmplitudeOf(LightCurve curve, PeriodSolution solution, int band)
    {
        // A difference flux lacks the template's light, which the direct image has.
        bool isDifference = curve.IndexOf(LightCurveColumns.ScienceFlux) >= 0;
        double template = isDifference ? LightCurve.Centre(curve.ScienceFlux) - LightCurve.Centre(curve.Flux) : 0;
        double faintest = solution.Faintest[band] + template;
        double range = solution.Amplitudes[band];
        return new BandAmplitude(
            curve.Band,
            range,
            Magnitudes.FromFlux(faintest) - Magnitudes.FromFlux(faintest + range)
        );
    }
}

[JsonSourceGenerationOptions(NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals)]
[JsonSerializable(typeof(ObjectPeriod))]
internal sealed partial class PeriodJson : JsonSerializerContext;
