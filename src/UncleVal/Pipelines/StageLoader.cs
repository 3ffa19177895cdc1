using System.Reflection;
using Microsoft.ML.Runtime;
using UncleVal.ModelFiles;

namespace UncleVal.Pipelines;

/// <summary>The stages that a model zip can hold. The file picks one of these and can name no other code.</summary>
internal static class StageLoader
{
    /// <summary>The kind of <c>UncleVal.OnnxModelTransformer</c>, which lives in a package of its own.</summary>
    public const string OnnxKind = "onnx";

    public static LightCurveTransformer Load(IHostEnvironment host, StageFile file) =>
        file.Kind switch
        {
            UncleCalibrateTransformer.Kind => UncleCalibrateTransformer.Load(host, file),
            DetectVariabilityTransformer.Kind => DetectVariabilityTransformer.Load(file),
            UncleScaleTransformer.Kind => UncleScaleTransformer.Load(file),
            WhitenTransformer.Kind => WhitenTransformer.Load(file),
            DetrendTransformer.Kind => DetrendTransformer.Load(file),
            FindVariablesTransformer.Kind => FindVariablesTransformer.Load(file),
            FindPeriodsTransformer.Kind => FindPeriodsTransformer.Load(file),
            FeaturizeLightCurvesTransformer.Kind => FeaturizeLightCurvesTransformer.Load(file),
            BinLightCurvesTransformer.Kind => BinLightCurvesTransformer.Load(file),
            OnnxKind => LoadOnnx(host, file),
            _ => throw new UncleValException(
                $"The model has a stage of kind '{file.Kind}', which needs a newer UncleVal. Upgrade UncleVal."
            ),
        };

    private static LightCurveTransformer LoadOnnx(IHostEnvironment host, StageFile file)
    {
        MethodInfo load = Type.GetType("UncleVal.OnnxModelTransformer, UncleVal.Onnx")
            ?.GetMethod(nameof(Load), BindingFlags.Static | BindingFlags.NonPublic)
            ?? throw new UncleValException(
                "The model holds an ONNX network. Add the UncleVal.Onnx package to load it."
            );
        return (LightCurveTransformer)load.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [host, file], null)!;
    }
}
