namespace UncleVal;

/// <summary>How to score a catalog, and what to do about things that already exist.</summary>
public sealed record ScoringOptions
{
    internal const string DefaultSuffix = "_corrected";

    /// <summary>
    /// How to read the catalog, or null for the conventions. Measurements outside <see cref="CatalogOptions.Bands"/> or
    /// <see cref="CatalogOptions.Region"/> are kept but not corrected, and HATS partitions wholly outside the region
    /// are left out. With a <see cref="CatalogOptions.Cluster"/>, every rank must make the same call, and the files are
    /// shared out among them.
    /// </summary>
    public CatalogOptions? Catalog { get; set; }

    /// <summary>
    /// What is appended to the error column's name to name the corrected one. The default is "_corrected",
    /// which stands for "_detrended" in the names of detrended columns.
    /// </summary>
    public string Suffix { get; set; } = DefaultSuffix;

    /// <summary>
    /// Whether the copy may replace input columns that have the new columns' names. Otherwise such an input is refused.
    /// </summary>
    public bool ReplaceColumns { get; set; }

    /// <summary>
    /// Whether to replace an existing output file, or an earlier scored folder. The input and other folders never are.
    /// </summary>
    public bool Overwrite { get; set; }

    /// <summary>
    /// Whether to keep the files that an interrupted run finished. A different model, input or options are refused, or
    /// start the work afresh if <see cref="Overwrite"/> is set too.
    /// </summary>
    public bool Resume { get; set; }

    /// <summary>
    /// Whether a catalog unlike the model's training data is an error, before anything is written. Otherwise each
    /// <see cref="ModelMismatch"/> is logged as a warning.
    /// </summary>
    public bool Strict { get; set; }

    /// <summary>
    /// The number of threads, or null for one on each core that the process may use. The output does not depend on it.
    /// </summary>
    public int? Threads { get; set; }

    /// <summary>How much each store of a flat table's intermediate results holds before it uses the disk.</summary>
    internal long MemoryBytes { get; set; } = 64 << 20;

    /// <summary>A checked copy, which has its own <see cref="Catalog"/>.</summary>
    internal ScoringOptions Validated()
    {
        if (string.IsNullOrEmpty(Suffix) || !Suffix.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '-'))
            throw new ArgumentException("The suffix must consist of letters, digits, '_' and '-'.");
        if (Threads < 1)
            throw new ArgumentException("The number of threads must be at least 1.");
        return this with { Catalog = (Catalog ?? new CatalogOptions()).Copy() };
    }
}
