using Microsoft.ML;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Variability;

namespace UncleVal.Stages.Variability;

/// <summary>Makes the detector that a <see cref="VariabilityFilter"/> names, and applies it to objects.</summary>
internal static class Detectors
{
    public const string Stage = "Learning the scatter of constant stars";

    /// <summary>The columns that the filter uses if the data has them, besides the fluxes.</summary>
    public static string[] OptionalColumns(DataViewSchema schema, VariabilityFilter filter) =>
        filter == VariabilityFilter.Default && schema.Has(LightCurveColumns.Extendedness)
            ? [LightCurveColumns.Extendedness]
            : [];

    /// <summary>Null when there is nothing to test. The default filter reads the data once.</summary>
    public static IVariabilityDetector? Fit(
        IDataView data,
        InputColumnNames names,
        VariabilityFilter filter,
        ClassicThresholds thresholds,
        CurveScan scan,
        Cluster? cluster = null
    ) =>
        Create(filter, thresholds, data.Schema.Image(names), () =>
            SampledCurves.Read(
                data,
                new LightCurveReader(data.Schema, names, OptionalColumns(data.Schema, filter)),
                DefaultDetectorFit.Budget,
                scan,
                cluster
            )
        );

    public static IVariabilityDetector? Create(
        VariabilityFilter filter,
        ClassicThresholds thresholds,
        ImageKind image,
        Func<SampledCurves> sample
    ) =>
        filter switch
        {
            VariabilityFilter.Default => sample() is { Bands.Count: > 0 } sampled
                ? DefaultDetectorFit.Run(sampled.Curves, sampled.Bands, image)
                : null,
            VariabilityFilter.Classic => new ClassicDetector(thresholds),
            VariabilityFilter.None => null,
            _ => throw new ArgumentException($"{filter} is not a variability filter."),
        };

    /// <summary>Sets <see cref="LightCurve.IsVariable"/> on the curves of one object.</summary>
    public static void Judge(this IVariabilityDetector? detector, ReadOnlySpan<LightCurve> bands)
    {
        if (detector is null)
            return;

        bool any = false;
        foreach (LightCurve curve in bands)
        {
            any |= curve.IsVariable =
                curve.IsVariable || (any && detector.JudgesWholeObjects) || detector.IsVariable(curve);
        }

        foreach (LightCurve curve in bands)
            curve.IsVariable |= any && detector.JudgesWholeObjects;
    }
}
