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

    /// <summary>
    /// The constant stars of every split, or null where the model is to see only the training objects.
    /// </summary>
    public required IReadOnlyList<LightCurve>? Final { get; init; }

    /// <summary>
    /// The curves of the objects that the model sees, with those that the variability filter removed.
    /// </summary>
    public required IReadOnlyList<LightCurve> Seen { get; init; }

    /// <summary>Whether the filter left so few stars that the variables are trained on as well.</summary>
    public required bool TrainsOnVariables { get; init; }

    /// <summary>All the objects that the model sees, or null if the sample holds them all.</summary>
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
