using UncleVal.Models;
using UncleVal.Training.Losses;

namespace UncleVal;

/// <summary>What training minimises, with σ = u·err.</summary>
public enum LossType
{
    /// <summary>
    /// The likelihood of each whole light curve with its unknown mean integrated out, allowing for heavy tails.
    /// </summary>
    [ImplementedBy(typeof(MarginalLikelihoodLoss))]
    MarginalLikelihood,

    /// <summary>−ln of the χ² density of the whole batch's squared residuals.</summary>
    [ImplementedBy(typeof(Chi2Loss), Reduction.Total)]
    Chi2Total,

    /// <summary>−ln of the χ² density of each light curve's squared residuals, averaged.</summary>
    [ImplementedBy(typeof(Chi2Loss), Reduction.PerLightCurve)]
    Chi2PerLightCurve,

    /// <summary>
    /// The Kullback-Leibler divergence from N(0,1) of a Gaussian fitted to the whole batch's whitened residuals.
    /// </summary>
    [ImplementedBy(typeof(KLLoss), Reduction.Total)]
    KLTotal,

    /// <summary>That divergence for each light curve, averaged.</summary>
    [ImplementedBy(typeof(KLLoss), Reduction.PerLightCurve)]
    KLPerLightCurve,

    /// <summary>The Epps-Pulley statistic of the whole batch's whitened residuals against N(0,1).</summary>
    [ImplementedBy(typeof(EppsPulleyLoss), Reduction.Total)]
    EppsPulleyTotal,

    /// <summary>That statistic for each light curve, averaged.</summary>
    [ImplementedBy(typeof(EppsPulleyLoss), Reduction.PerLightCurve)]
    EppsPulleyPerLightCurve,
}
