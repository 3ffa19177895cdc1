using UncleVal.Fitting;
using UncleVal.Models;
using UncleVal.Noise;
using UncleVal.Photometry;
using UncleVal.Visits;

namespace UncleVal.Detrending;

/// <summary>The whole noise model, as it is applied to a light curve.</summary>
/// <param name="Trends">What is taken out of the fluxes, and the errors of the typical star.</param>
/// <param name="Timescales">How those errors divide into white, night and season noise.</param>
internal sealed record DetrendModel(Trends Trends, Timescales Timescales) : ICurveModel
{
    /// <summary>Only in a model of format version 2: a second law, which reads the detrended fluxes.</summary>
    public FittedErrors? SecondLaw { get; init; }

    /// <summary>Whether the errors are left exactly as they were reported.</summary>
    public bool KeepsReportedErrors { get; init; }

    public FittedErrors Errors => SecondLaw ?? Trends.Weighting;

    public bool KnowsWhiteNoise => SecondLaw is null;

    /// <summary>The columns without which the errors cannot be computed.</summary>
    public IEnumerable<string> RequiredColumns => Errors.Compiled.Columns.Union(Trends.Weighting.Compiled.Columns);

    public IReadOnlyList<string> Columns =>
        [
            .. RequiredColumns
                .Union(
                    Trends
                        .Responses.Where(response => response.Regressor.Trend.Length == 0)
                        .Select(response => response.Regressor.Name)
                )
                .Union(Trends.Basis?.Index.Matching.Columns ?? [LightCurveColumns.Mjd])
                .Union(Trends.Terms.Terms.SelectMany(ColumnsOf))
                .Except([LightCurveColumns.Flux, LightCurveColumns.FluxErr]),
        ];

    /// <summary>Whether it holds anything that belongs to single visits.</summary>
    public bool KnowsVisits =>
        Trends.Terms.Terms.Length > 0
        || Errors.Visits is not null
        || Trends.Responses.Any(response => response.Regressor.Trend.Length > 0);

    public SlowNoise Apply(LightCurve curve, ReadOnlySpan<bool> usable, Span<DetrendedValue> values)
    {
        values.Fill(DetrendedValue.None);
        if (curve.Count == 0 || !CanApply(curve, usable))
            return default;

        Detrended detrended = Trends.Remove(curve, usable);
        float[] errors = PeerErrors(curve, detrended);
        var series = Series.Of(curve.Mjd, detrended.Flux, errors, usable);
        float brightness = curve.ScienceFlux == curve.Flux ? detrended.Mean : BrightnessClasses.BrightnessOf(curve);
        NoiseShares shares = Timescales.Of(series, curve.Band, brightness);

        float whole = (float)Math.Sqrt(shares.Total);
        float white = (float)Math.Sqrt(shares.White);
        bool knowsVisits = KnowsVisits;
        for (int i = 0; i < values.Length; i++)
        {
            float flux = detrended.Flux[i];
            float error = whole * errors[i];
            bool isUnknown = knowsVisits && detrended.Slots[i] == VisitIndex.Unknown;
            if (LightCurve.IsUsable(flux, error))
                values[i] = new(flux, error, white * errors[i], (flux - detrended.Mean) / error, isUnknown);
        }
        return shares.White < shares.Total ? shares.SlowPartOf(LightCurve.Centre(errors)) : default;
    }

    /// <summary>A copy of a curve with its detrended fluxes and their errors.</summary>
    public LightCurve Detrended(LightCurve curve)
    {
        var values = new DetrendedValue[curve.Count];
        Apply(curve, [], values);
        LightCurve copy = curve.Copy();
        for (int i = 0; i < values.Length; i++)
        {
            copy.Flux[i] = values[i].Flux;
            copy.FluxErr[i] = values[i].Error;
        }
        copy.RemoveUnusable();
        return copy;
    }

    /// <summary>The errors that the star would have, were it typical of its peers.</summary>
    private float[] PeerErrors(LightCurve curve, Detrended detrended)
    {
        if (KeepsReportedErrors)
            return curve.FluxErr.ToArray();

        float[] errors = detrended.Sigma;
        if (SecondLaw is not null)
        {
            LightCurve shown = curve.Copy();
            detrended.Flux.CopyTo(shown.Flux);
            errors = SecondLaw.Sigma(shown);
        }
        for (int i = 0; i < errors.Length; i++)
        {
            double correction = detrended.CorrectionError[i];
            errors[i] = (float)Math.Sqrt(((double)errors[i] * errors[i]) + (correction * correction));
        }
        return errors;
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
        if (Errors.Model.Spec.Bands.Contains(curve.Band))
            return true;
        return usable.IsEmpty || usable.Contains(true)
            ? throw UnknownBand.Error(curve.Band, Errors.Model.Spec.Bands)
            : false;
    }
}
