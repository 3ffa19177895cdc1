namespace UncleVal;

/// <summary>Why training stopped.</summary>
public enum TrainingEnd
{
    /// <summary>It took all its steps.</summary>
    Completed,

    /// <summary>The validation loss had stopped improving.</summary>
    StoppedEarly,

    /// <summary>It was cancelled.</summary>
    Interrupted,
}
