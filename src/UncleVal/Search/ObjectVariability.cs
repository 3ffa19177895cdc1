using UncleVal.Search;
using UncleVal.Splits;

namespace UncleVal;

/// <summary>Whether one object varies, and by how much. A figure that cannot be computed is NaN.</summary>
public sealed partial record ObjectVariability
{
    internal ObjectVariability() { }

    /// <summary>The object's id, as text.</summary>
    public string ObjectId => Key.ToString();

    /// <summary>Its right ascension in degrees.</summary>
    public double Ra { get; internal init; }

    /// <summary>Its declination in degrees.</summary>
    public double Dec { get; internal init; }

    /// <summary>False for an object with too few measurements, which is then neither variable nor constant.</summary>
    public bool IsTested => !double.IsNaN(PValue);

    /// <summary>Why it was not tested, or empty if it was.</summary>
    public string UntestedReason =>
        IsTested ? ""
        : Measurements == 0 ? "no usable measurement"
        : "too few measurements";

    /// <summary>
    /// <see cref="PValue"/> in Gaussian standard deviations, one-sided. It is finite however small that is.
    /// </summary>
    public double Significance { get; internal init; }

    /// <summary>
    /// The chance that a constant star of this catalog would show as much evidence. It is at least 10⁻³⁰⁰.
    /// </summary>
    public double PValue { get; internal init; }

    /// <summary>The least false discovery rate at which the object would be listed.</summary>
    public double QValue { get; internal init; }

    /// <summary>Whether <see cref="QValue"/> is within the search's false discovery rate.</summary>
    public bool IsVariable => Evidence != VariabilityEvidence.None;

    /// <summary>For a variable, each kind of evidence that would have listed it alone.</summary>
    public VariabilityEvidence Evidence { get; internal init; }

    /// <summary>The same as the table's file gives it, such as "scatter+timeCorrelation".</summary>
    public string EvidenceText => TextOf(Evidence);

    /// <summary>The model that fits a variable best. None for any other object.</summary>
    public VariabilityKind Kind { get; internal init; }

    /// <summary>The same as the table's file gives it, such as "event", and empty for none.</summary>
    public string KindText => TextOf(Kind);

    /// <summary>The next best model, if the odds between the two are less than 20 to 1. Otherwise none.</summary>
    public VariabilityKind SecondKind { get; internal init; }

    /// <summary>
    /// The MJD at which an event or a flare was seen at its brightest, or of the middle of an eclipse.
    /// </summary>
    public double EventTime { get; internal init; }

    /// <summary>Its height in nJy, in the band with the most measurements. An eclipse's is negative.</summary>
    public float EventHeight { get; internal init; }

    /// <summary>Its full width at half height, in days.</summary>
    public float EventDuration { get; internal init; }

    /// <summary>The rms of the damped random walk in magnitudes, where that fits better than a constant.</summary>
    public float WalkAmplitude { get; internal init; }

    /// <summary>The walk's timescale in days.</summary>
    public float WalkTimescale { get; internal init; }

    /// <summary>The slope of a straight line, in magnitudes a year. A star that fades has a positive one.</summary>
    public float Slope { get; internal init; }

    /// <summary>In days, where a period was sought and the odds for it are 20 to 1 or more.</summary>
    public double Period { get; internal init; }

    /// <summary>The chance of so good a fold from an object with no period, where one was sought.</summary>
    public double PeriodFalseAlarm { get; internal init; }

    /// <summary>The number of its usable measurements.</summary>
    public int Measurements { get; internal init; }

    /// <summary>The number of bands that they are in.</summary>
    public int Bands { get; internal init; }

    /// <summary>The AB magnitude of its mean flux, averaged over its bands.</summary>
    public float MeanMagnitude { get; internal init; }

    /// <summary>
    /// Its intrinsic rms in magnitudes. Outliers add little, unless they are its event, flare or dips. Where
    /// <see cref="IsUpperLimit"/>, it is the limit at 95% confidence.
    /// </summary>
    public float Amplitude { get; internal init; }

    /// <summary>The standard error of <see cref="Amplitude"/>, or NaN for a limit.</summary>
    public float AmplitudeErr { get; internal init; }

    /// <summary>Whether <see cref="Amplitude"/> is only a limit, as it is for every quiet star.</summary>
    public bool IsUpperLimit { get; internal init; }

    internal ObjectKey Key { get; init; }

    /// <summary>The amplitude in magnitudes at which the object's scatter alone would have listed it.</summary>
    internal float DetectionLimit { get; init; }

    internal Evidences? Evidences { private get; init; }

    /// <summary>
    /// The natural logarithm of a model's Bayes factor over a constant whose noise is free. That of
    /// <see cref="VariabilityKind.Scatter"/> is over a constant with the errors as they are. NaN if it was not fitted.
    /// </summary>
    /// <param name="kind">The model.</param>
    public float LogEvidence(VariabilityKind kind) =>
        Evidences is { } all && Enum.IsDefined(kind) ? all[(int)kind] : float.NaN;

    internal static string TextOf(VariabilityKind kind) =>
        kind == VariabilityKind.None ? "" : kind.ToString().ToLowerInvariant();
}
