using UncleVal.Losses;
using UncleVal.Models;

namespace UncleVal;

/// <summary>What training minimises, with σ = u·err.</summary>
public enum LossType
{
    /// <summary>The likelihood of each whole light curve with its unknown mean integrated out, allowing for heavy tails.</summary>
    [ImplementedBy(typeof(MarginalLikelihoodLoss))]
    MarginalLikelihood,
}
