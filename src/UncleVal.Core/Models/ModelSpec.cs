using UncleVal.Scaling;

namespace UncleVal.Models;

/// <summary>All that defines a model but its trained parameters. It is part of the stored format.</summary>
/// <param name="Type">The formula.</param>
/// <param name="Image">The image that the model was trained for.</param>
/// <param name="Bands">The bands, in the order of their indicators.</param>
/// <param name="Features">The scaled inputs, in order.</param>
/// <param name="TypicalFlux">Stands in for a missing science flux, in nJy.</param>
/// <param name="HiddenSizes">The widths of the hidden layers.</param>
/// <param name="Dropout">The share of hidden units dropped in training.</param>
/// <param name="FluxShift">Whether the model has a second output s, which shifts the flux by s·u·err.</param>
/// <param name="FluxCut">The flux in nJy below which the quadrature and polynomial forms level off.</param>
internal sealed record ModelSpec(
    ModelType Type,
    ImageKind Image,
    IReadOnlyList<string> Bands,
    IReadOnlyList<Feature> Features,
    float TypicalFlux,
    IReadOnlyList<int> HiddenSizes,
    double Dropout = 0,
    bool FluxShift = false,
    double FluxCut = 0
)
{
    public const int MaxBands = 256;
    public const int MaxFeatures = 256;
    public const int MaxLayers = 16;
    public const int MaxLayerWidth = 4096;

    /// <summary>The products and hinges in the default model's linear term.</summary>
    public IReadOnlyList<BasisFunction> ExtraBasis { get; init; } = [];

    /// <summary>
    /// The default model's lowest and highest ln A, then ln(B / 0.01). Empty when they are not bounded.
    /// </summary>
    public IReadOnlyList<float> OutputRanges { get; init; } = [];

    /// <summary>These limits bound the memory that a model needs, whatever a file claims.</summary>
    /// <exception cref="ArgumentException">A limit is passed.</exception>
    public void CheckLimits()
    {
        if (Bands.Count is < 1 or > MaxBands || Bands.Distinct().Count() < Bands.Count || Features.Count > MaxFeatures)
        {
            throw new ArgumentException(
                $"A model takes 1 to {MaxBands} distinct bands and up to {MaxFeatures} features."
            );
        }

        bool IsVariable(int index) => index >= 0 && index <= Features.Count + Bands.Count;
        if (
            ExtraBasis.Count > MaxFeatures
            || !ExtraBasis.All(basis => IsVariable(basis.First) && IsVariable(basis.Second ?? 0))
        )
        {
            throw new ArgumentException("The linear term refers to variables that the model does not have.");
        }

        CheckLayers(HiddenSizes);
    }

    public static void CheckLayers(IReadOnlyList<int> sizes)
    {
        if (sizes.Count > MaxLayers || sizes.Any(size => size is < 1 or > MaxLayerWidth))
        {
            throw new ArgumentException(
                $"A model takes up to {MaxLayers} hidden layers of 1 to {MaxLayerWidth} units."
            );
        }
    }
}
