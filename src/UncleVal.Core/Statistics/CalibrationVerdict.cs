namespace UncleVal;

/// <summary>What the robust width of the whitened residuals says about a set of errors.</summary>
public enum CalibrationVerdict
{
    /// <summary>The data can show neither that the errors are right nor that they are wrong.</summary>
    TooLittleData,

    /// <summary>Not shown to be wrong, and within twice the tolerance of 1 with two standard errors to spare.</summary>
    Calibrated,

    /// <summary>The width is above 1 by more than the tolerance, and by more than chance explains.</summary>
    ErrorsTooSmall,

    /// <summary>The width is below 1 by more than the tolerance, and by more than chance explains.</summary>
    ErrorsTooLarge,
}
