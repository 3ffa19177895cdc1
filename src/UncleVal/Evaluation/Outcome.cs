namespace UncleVal.Evaluation;

/// <summary>The gravest thing that an evaluation found, from worst to best.</summary>
internal enum Outcome
{
    WorseThanReported,
    Miscalibrated,
    TooManyVariables,
    TooLittleData,
    Calibrated,
}
