using System.Collections.Concurrent;
using Microsoft.ML;
using UncleVal.ModelFiles;
using UncleVal.Noise;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Stages;
using UncleVal.Writing.Columns;

namespace UncleVal.Tests.Scoring;

/// <summary>
/// A detrending that SQL can check and that needs the whole curve: the flux becomes the mean of the usable ones, and
/// the error is multiplied by the measurement's place in the curve.
/// </summary>
internal sealed class FakeDetrending(ImageKind image = ImageKind.Direct)
    : LightCurveTransformer,
        ICurveStage,
        ICurveModel
{
    public ICurveModel Model => this;

    public ImageKind Image => image;

    public IReadOnlyList<string> Columns { get; } =
    [
        LightCurveColumns.Visit,
        LightCurveColumns.Mjd,
        LightCurveColumns.Ra,
        LightCurveColumns.Dec,
        LightCurveColumns.Detector,
        LightCurveColumns.Seeing,
        LightCurveColumns.ColorGR,
        "absent",
    ];

    /// <summary>The usable part of each curve that it was shown.</summary>
    public ConcurrentBag<LightCurve> Shown { get; } = [];

    public bool KnowsWhiteNoise => false;

    public SlowNoise Apply(LightCurve curve, ReadOnlySpan<bool> usable, Span<DetrendedValue> values)
    {
        bool[] mask = usable.ToArray();
        LightCurve kept = curve.Copy();
        kept.RemoveWhere((_, i) => mask.Length > 0 && !mask[i]);
        Shown.Add(kept);

        float mean = (float)kept.Flux.ToArray().DefaultIfEmpty(0).Average(value => (double)value);
        for (int i = 0; i < curve.Count; i++)
        {
            bool isValid = LightCurve.IsUsable(curve.Flux[i], curve.FluxErr[i]);
            float error = (i + 1) * curve.FluxErr[i];
            values[i] = isValid ? new DetrendedValue(mean, error, error, Residual: 0) : DetrendedValue.None;
        }
        return default;
    }

    internal override StageBinding Bind(DataViewSchema schema) =>
        new(
            [schema[LightCurveColumns.Flux]],
            [
                new(LightCurveColumns.DetrendedFlux, SchemaColumns.FloatVector),
                new(LightCurveColumns.DetrendedFluxErr, SchemaColumns.FloatVector),
            ],
            _ => throw new NotSupportedException("Batch scoring calls the model itself.")
        );

    internal override StageFile ToFile() => new("fake");
}
