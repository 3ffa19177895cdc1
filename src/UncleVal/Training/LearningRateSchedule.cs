namespace UncleVal;

/// <summary>How Adam's learning rate falls.</summary>
public enum LearningRateSchedule
{
    /// <summary>A short rise, then half a cosine down to zero at the last step.</summary>
    Cosine,

    /// <summary>Times 10^−0.5 whenever the validation loss has stopped improving.</summary>
    ReduceOnPlateau,
}
