using UncleVal.Models;
using UncleVal.Photometry;
using UncleVal.Scaling;

namespace UncleVal.Fitting;

/// <summary>Measures the part of a model that comes from the training data's statistics.</summary>
internal static class ModelSpecs
{
    private const int MaxFluxes = 20_000;

    /// <summary>A default model without hidden layers.</summary>
    /// <param name="curves">The training curves.</param>
    /// <param name="bands">The model's bands.</param>
    /// <param name="image">The image that the fluxes were measured on.</param>
    /// <param name="columns">The features.</param>
    /// <param name="dropsConstant">
    /// Whether to leave out a feature that teaches nothing, so that scoring does not ask for it.
    /// </param>
    public static ModelSpec Fit(
        CurveSet curves,
        IReadOnlyList<string> bands,
        ImageKind image,
        IEnumerable<string> columns,
        bool dropsConstant
    )
    {
        Feature[] features =
        [
            .. columns
                .AsParallel()
                .AsOrdered()
                .Select(column => FeatureStatistics.Fit(column, curves.ForTraining(column)))
                .Where(feature => feature.High > feature.Low || !dropsConstant),
        ];
        int stride = 1 + (curves.Curves.Count / MaxFluxes);
        float typical = LightCurve.Centre([
            .. curves.Curves.Where((_, c) => c % stride == 0).Select(curve => curve.ScienceFlux[0]),
        ]);
        return new ModelSpec(
            ModelType.Default,
            image,
            bands,
            features,
            float.IsFinite(typical) ? typical : 0,
            HiddenSizes: []
        );
    }
}
