namespace UncleVal;

/// <summary>The signs that an object's variation may come from the images rather than from the star.</summary>
[Flags]
public enum SuspectReasons
{
    /// <summary>No sign was found.</summary>
    None = 0,

    /// <summary>It lies in the glare of a bright star, or among the spurious detections that surround one.</summary>
    Halo = 1,

    /// <summary>A neighbour is so close that the two share their light.</summary>
    Blended = 2,

    /// <summary>It is brighter than the survey measures well.</summary>
    Saturated = 4,

    /// <summary>It is missing from many of the visits that saw its fainter neighbours.</summary>
    Sparse = 8,

    /// <summary>It changes in step with a neighbour.</summary>
    InStep = 16,

    /// <summary>It changes in step with the seeing.</summary>
    Seeing = 32,
}
