namespace UncleVal;

/// <summary>The image that a flux was measured on.</summary>
public enum ImageKind
{
    /// <summary>The science image: a constant star has its own flux.</summary>
    Direct,

    /// <summary>The science image less a template: a constant star has zero flux.</summary>
    Difference,
}
