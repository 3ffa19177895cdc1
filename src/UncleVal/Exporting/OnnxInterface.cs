namespace UncleVal.Exporting;

/// <summary>
/// How the Python project's ONNX models name things: one float matrix of raw values goes in, and u, then s, comes out.
/// </summary>
internal static class OnnxInterface
{
    public const string Input = "input";
    public const string Output = "output";

    /// <summary>The metadata key for the JSON list that names the input's columns.</summary>
    public const string InputNamesKey = "input_names";

    /// <summary>The metadata key for the version of UncleVal's additions to the interface.</summary>
    public const string FormatKey = "uncleval_format";

    /// <summary>The metadata key for the model's image, which only UncleVal writes.</summary>
    public const string ImageKey = "uncleval_image";

    /// <summary>The metadata key that names what the trained model has and the file lacks.</summary>
    public const string OmitsKey = "uncleval_omits";

    /// <summary>The only value of <see cref="OmitsKey"/>.</summary>
    public const string VisitScales = "visit_scales";

    public const int FormatVersion = 1;

    /// <summary>Sets a catalog's own column, such as the pixel position 'x', apart from the interface's name.</summary>
    private const string OwnPrefix = "catalog.";

    private const string BandPrefix = "is_";
    private const string BandSuffix = "_band";

    private static readonly (string Name, string Column)[] Names =
    [
        ("x", LightCurveColumns.Flux),
        ("flux", LightCurveColumns.Flux),
        ("err", LightCurveColumns.FluxErr),
        ("psfFlux", LightCurveColumns.ScienceFlux),
        ("extendedness", LightCurveColumns.Extendedness),
        ("skyBg", LightCurveColumns.SkyBg),
        ("seeing", LightCurveColumns.Seeing),
        ("expTime", LightCurveColumns.ExpTime),
        ("detector_rho", LightCurveColumns.DetectorRho),
        ("detector_cos_phi", LightCurveColumns.DetectorCosPhi),
        ("detector_sin_phi", LightCurveColumns.DetectorSinPhi),
        ("object_mag", LightCurveColumns.Magnitude),
        ("gr_color", LightCurveColumns.ColorGR),
    ];

    public static string NameOf(string column) =>
        Array.Find(Names, pair => pair.Column == column).Name
        ?? (ColumnOf(column) == column && BandOf(column) is null ? column : OwnPrefix + column);

    public static string ColumnOf(string name) =>
        name.StartsWith(OwnPrefix, StringComparison.Ordinal)
            ? name[OwnPrefix.Length..]
            : Array.Find(Names, pair => pair.Name == name).Column ?? name;

    public static string NameOfBand(string band) => BandPrefix + band + BandSuffix;

    /// <summary>The band that an input indicates, or null for any other input.</summary>
    public static string? BandOf(string name) =>
        name.Length >= BandPrefix.Length + BandSuffix.Length
        && name.StartsWith(BandPrefix, StringComparison.Ordinal)
        && name.EndsWith(BandSuffix, StringComparison.Ordinal)
            ? name[BandPrefix.Length..^BandSuffix.Length]
            : null;
}
