using UncleVal.Models;

namespace UncleVal;

/// <summary>
/// The function that gives u. F is the flux on the direct image, and x the flux whose error is corrected.
/// </summary>
public enum ModelType
{
    /// <summary>
    /// u = √(A² + (B·max(F, 0)/err)²): a scale and a floor, whose logarithms are a linear term plus a small network.
    /// </summary>
    [ImplementedBy(typeof(ScaleAndFloorForm))]
    Default,

    /// <summary>One u for all measurements.</summary>
    [ImplementedBy(typeof(FactorForm), Regressor.Constant)]
    Constant,

    /// <summary>u = exp(−o), with o linear in the scaled features.</summary>
    [ImplementedBy(typeof(FactorForm), Regressor.Linear)]
    Linear,

    /// <summary>
    /// u = exp(−o), with o from a GELU network on the scaled features, by default of 300, 300 and 400 units.
    /// </summary>
    [ImplementedBy(typeof(FactorForm), Regressor.Mlp)]
    Mlp,

    /// <summary>Adds one floor, in quadrature, to the magnitude error at F.</summary>
    [ImplementedBy(typeof(MagnitudeFloorForm), Regressor.Constant)]
    MagnitudeFloor,

    /// <summary>As <see cref="MagnitudeFloor"/>, with a floor for each band.</summary>
    [ImplementedBy(typeof(MagnitudeFloorForm), Regressor.PerBand)]
    MagnitudeFloorPerBand,

    /// <summary>As <see cref="MagnitudeFloor"/>, with a floor that is linear in the scaled features.</summary>
    [ImplementedBy(typeof(MagnitudeFloorForm), Regressor.Linear)]
    MagnitudeFloorLinear,

    /// <summary>As <see cref="MagnitudeFloor"/>, with a floor from a network like that of <see cref="Mlp"/>.</summary>
    [ImplementedBy(typeof(MagnitudeFloorForm), Regressor.Mlp)]
    MagnitudeFloorMlp,

    /// <summary>
    /// u = √((u0·err)² + (b·Feff)² + a0²)/err in each band, where Feff is x levelled off below a flux cut.
    /// </summary>
    [ImplementedBy(typeof(QuadratureForm))]
    Quadrature,

    /// <summary>
    /// In each band, the absolute value of a second-degree polynomial in the scaled error and the scaled Feff.
    /// </summary>
    [ImplementedBy(typeof(PolynomialForm))]
    Polynomial,
}
