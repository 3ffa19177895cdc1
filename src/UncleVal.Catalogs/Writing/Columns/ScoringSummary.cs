namespace UncleVal;

/// <summary>
/// What one call scored, on all ranks together. The counts of measurements leave out margin catalogs, which repeat
/// rows, and the files that a resumed run found finished. Where both images are scored, <see cref="OutOfRange"/>,
/// <see cref="Filled"/> and <see cref="UnknownVisits"/> count a measurement once for each.
/// </summary>
public sealed class ScoringSummary
{
    internal ScoringSummary() { }

    /// <summary>
    /// The new columns, image by image. A calibration adds the corrected error, its flag, the corrected flux if it
    /// shifts it, and the corrected magnitude error if the catalog derives one. Detrending adds a value, its error,
    /// the white error and the residual.
    /// </summary>
    public IReadOnlyList<string> Columns { get; internal init; } = [];

    /// <summary>The table files that were written.</summary>
    public int FilesScored { get; internal init; }

    /// <summary>The table files that an earlier run had finished.</summary>
    public int FilesResumed { get; internal init; }

    /// <summary>All measurements in the files that were written.</summary>
    public long Measurements { get; internal init; }

    /// <summary>The measurements that got every new error. The others have a null.</summary>
    public long Corrected { get; internal init; }

    /// <summary>The corrected measurements that are flagged because u is outside [0.1, 50].</summary>
    public long OutOfRange { get; internal init; }

    /// <summary>
    /// The measurements in which a missing feature value was filled in from training statistics. It is 0 for a pipeline
    /// whose earlier stages make features, which logs its own count.
    /// </summary>
    public long Filled { get; internal init; }

    /// <summary>
    /// The corrected measurements on visits that the model has no error scale for, which got its general value. It is 0
    /// for a model without visit scales, and for a pipeline whose earlier stages make features. For a detrending they
    /// are those on visits that it does not know, which got no visit terms.
    /// </summary>
    public long UnknownVisits { get; internal init; }

    /// <summary>The ways in which the catalog is unlike the model's training data.</summary>
    public IReadOnlyList<ModelMismatch> Mismatches { get; internal set; } = [];
}
