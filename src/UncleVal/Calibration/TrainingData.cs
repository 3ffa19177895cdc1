using UncleVal.Fitting;
using UncleVal.Photometry;

namespace UncleVal.Calibration;

/// <summary>The light curves that a model is fitted to and validated on.</summary>
internal sealed record TrainingData
{
    /// <summary>Constant stars to fit.</summary>
    public required CurveSet Training { get; init; }

    /// <summary>Other constant stars.</summary>
    public required CurveSet Validation { get; init; }

    /// <summary>The curves of the validation objects, with those that the variability filter removed.</summary>
    public required IReadOnlyList<LightCurve> Unfiltered { get; init; }

    /// <summary>The curves of training objects that the variability filter removed.</summary>
    public required IReadOnlyList<LightCurve> Rejected { get; init; }

    /// <summary>All the training objects, or null if the sample holds them all.</summary>
    public required ICurveSource? Catalog { get; init; }

    public required IReadOnlyList<string> Bands { get; init; }

    public required IReadOnlyList<string> Features { get; init; }

    public required ImageKind Image { get; init; }

    /// <summary>The catalog's survey, or null if it is not known.</summary>
    public required string? Survey { get; init; }

    /// <summary>The catalog's camera, or null if it is not known.</summary>
    public required string? Camera { get; init; }

    /// <summary>What each cut left out.</summary>
    public required IReadOnlyList<CurveCount> Removed { get; init; }
}
