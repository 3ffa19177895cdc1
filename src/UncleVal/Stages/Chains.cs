using Microsoft.ML;

namespace UncleVal.Stages;

internal static class Chains
{
    /// <summary>A model's stages in order, with chains inside chains laid flat.</summary>
    public static IEnumerable<ITransformer> Stages(this ITransformer model) =>
        model is IEnumerable<ITransformer> chain ? chain.SelectMany(Stages) : [model];
}
