namespace UncleVal;

/// <summary>How variable stars are told from constant ones.</summary>
public enum VariabilityFilter
{
    /// <summary>
    /// Rank autocorrelation, and scatter far above that of similar stars in the same catalog. Each flags about one
    /// constant light curve in a thousand at any length, whether or not the reported errors are right.
    /// </summary>
    Default,

    /// <summary>
    /// The four tests of the Python project. They flag most constant stars once curves pass 100 epochs.
    /// </summary>
    Classic,

    /// <summary>No test: only light curves already marked as variable are left out.</summary>
    None,
}
