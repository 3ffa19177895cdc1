namespace UncleVal;

/// <summary>The kinds of evidence that an object varies.</summary>
[Flags]
public enum VariabilityEvidence
{
    /// <summary>None.</summary>
    None = 0,

    /// <summary>It scatters more than constant stars do, even without its largest outliers.</summary>
    Scatter = 1,

    /// <summary>Its measurements follow one another more closely than noise would.</summary>
    TimeCorrelation = 2,

    /// <summary>Its bands rise and fall together.</summary>
    BandAgreement = 4,

    /// <summary>Several measurements lie far out on one side, as in a flare or an eclipse.</summary>
    OutlierRun = 8,

    /// <summary>It repeats with a period.</summary>
    Period = 16,
}
