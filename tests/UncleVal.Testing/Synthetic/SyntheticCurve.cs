namespace UncleVal.Testing;

/// <summary>A light curve with its truth, laid out for <c>LoadFromEnumerable</c>.</summary>
public sealed record SyntheticCurve
{
    public long ObjectId { get; set; }

    public string Band { get; set; } = "";

    public float Extendedness { get; set; }

    public float[] Flux { get; set; } = [];

    public float[] FluxErr { get; set; } = [];

    public float[] Seeing { get; set; } = [];

    public float[] SkyBg { get; set; } = [];

    public float[] ExpTime { get; set; } = [];

    public float[] DetectorRho { get; set; } = [];

    public float[] DetectorCosPhi { get; set; } = [];

    public float[] DetectorSinPhi { get; set; } = [];

    public long[] Visit { get; set; } = [];

    public float[] TrueU { get; set; } = [];

    public float TrueMagnitude { get; set; }

    public bool Varies { get; set; }
}

/// <summary>What the true u of one measurement may depend on. The band runs from 0 for u to 5 for y.</summary>
public readonly record struct Conditions(
    long ObjectId,
    int Band,
    double Magnitude,
    double SignalToNoise,
    double Seeing,
    double Sky,
    double Rho,
    bool IsExtended
);
