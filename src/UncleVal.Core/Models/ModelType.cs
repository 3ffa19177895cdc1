using UncleVal.Models;

namespace UncleVal;

/// <summary>The function that gives u. F is the flux on the direct image.</summary>
public enum ModelType
{
    /// <summary>u = √(A² + (B·max(F, 0)/err)²): a scale and a floor, whose logarithms are a linear term plus a small network.</summary>
    [ImplementedBy(typeof(ScaleAndFloorForm))]
    Default,
}
