using Microsoft.ML.Transforms;

/// <summary>A feature of our own: the noise-equivalent area of a Gaussian PSF, 4πσ², in square arcseconds.</summary>
[CustomMappingFactoryAttribute(nameof(SeeingArea))]
internal sealed class SeeingArea : CustomMappingFactory<SeeingArea.Input, SeeingArea.Output>
{
    private const float FwhmPerSigma = 2.355f;

    public override Action<Input, Output> GetMapping() =>
        (input, output) =>
            output.PsfArea = [.. input.Seeing.Select(fwhm => 4 * MathF.PI * MathF.Pow(fwhm / FwhmPerSigma, 2))];

    internal sealed class Input
    {
        public float[] Seeing { get; set; } = [];
    }

    internal sealed class Output
    {
        public float[] PsfArea { get; set; } = [];
    }
}
