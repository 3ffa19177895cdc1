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
    public string EvidenceText =>
        string.Join(
            '+',
            Enum.GetValues<VariabilityEvidence>()
                .Where(kind => (Evidence & kind) != 0)
                .Select(kind => System.Text.Json.JsonNamingPolicy.CamelCase.ConvertName(kind.ToString()))
        );

    /// <summary>The number of its usable measurements.</summary>
    public int Measurements { get; internal init; }

    /// <summary>The number of bands that they are in.</summary>
    public int Bands { get; internal init; }

    /// <summary>The AB magnitude of its mean flux, averaged over its bands.</summary>
    public float MeanMagnitude { get; internal init; }

    /// <summary>
    /// Its intrinsic rms in magnitudes, to which outliers and short flares add little. Where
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
}
