using UncleVal.Models;
using UncleVal.Noise;
using UncleVal.Photometry;
using UncleVal.Recipe;

namespace UncleVal.Detrending;

/// <summary>A fitted detrending: the trends, and the error model of what is left when they are gone.</summary>
internal sealed class DetrendModel(Trends trends, FittedErrors errors) : ICurveModel
{
    public Trends Trends => trends;

    public FittedErrors Errors => errors;

    /// <summary>The columns without which the errors cannot be computed.</summary>
    public IReadOnlyList<string> RequiredColumns { get; } =
    [.. errors.Compiled.Columns.Union(trends.Weighting.Compiled.Columns)];

    public IReadOnlyList<string> Columns =>
        [
            .. RequiredColumns
                .Union(
                    trends
                        .Responses.Where(response => response.Regressor.Trend.Length == 0)
                        .Select(response => response.Regressor.Name)
                )
                .Union(trends.Basis?.Index.Matching.Columns ?? [])
                .Union(trends.Terms.Terms.SelectMany(ColumnsOf))
                .Except([LightCurveColumns.Flux, LightCurveColumns.FluxErr]),
        ];

    public bool KnowsWhiteNoise => false;

    public SlowNoise Apply(LightCurve curve, ReadOnlySpan<bool> usable, Span<DetrendedValue> values)
    {
        values.Fill(DetrendedValue.None);
        if (curve.Count == 0 || !CanApply(curve, usable))
            return default;

        float[] flux = new float[curve.Count];
        float[] correctionError = new float[curve.Count];
        float mean = trends.Remove(curve, usable, flux, correctionError);

        // The error model reads the flux from the curve, so it is shown the new one for a moment.
        float[] measured = curve.Flux.ToArray();
        flux.CopyTo(curve.Flux);
        float[] sigma = errors.Sigma(curve);
        measured.CopyTo(curve.Flux);
        for (int i = 0; i < flux.Length; i++)
        {
            float error = (float)double.Hypot(sigma[i], correctionError[i]);
            if (LightCurve.IsUsable(flux[i], error))
                values[i] = new DetrendedValue(flux[i], error, error, (flux[i] - mean) / error);
        }
        return default;
    }

    private static string[] ColumnsOf(int term) =>
        (VisitTerm)term switch
        {
            VisitTerm.Color => [LightCurveColumns.ColorGR],
            VisitTerm.Extendedness => [LightCurveColumns.Extendedness],
            >= VisitTerm.X => [LightCurveColumns.Ra, LightCurveColumns.Dec],
            _ => [],
        };

    /// <summary>
    /// The fit never sees a band whose measurements are all flagged, so only a usable one makes it an error.
    /// </summary>
    private bool CanApply(LightCurve curve, ReadOnlySpan<bool> usable)
    {
        foreach (string column in RequiredColumns)
        {
            if (curve.IndexOf(column) < 0)
            {
                throw new UncleValException(
                    $"The model reads the column '{column}', which the data lacks. "
                        + "Add it, or detrend this catalog afresh."
                );
            }
        }
        if (errors.Model.Spec.Bands.Contains(curve.Band))
            return true;
        return usable.IsEmpty || usable.Contains(true)
            ? throw UnknownBand.Error(curve.Band, errors.Model.Spec.Bands)
            : false;
    }
}
