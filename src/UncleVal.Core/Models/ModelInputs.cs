using UncleVal.Expressions;

namespace UncleVal.Models;

/// <summary>What a model's formula is written in terms of.</summary>
internal sealed class ModelInputs
{
    /// <param name="spec">The model.</param>
    /// <param name="raw">A light-curve column's raw values.</param>
    /// <param name="bands">One indicator for each of the model's bands.</param>
    public ModelInputs(ModelSpec spec, Func<string, Expr> raw, Expr bands)
    {
        Spec = spec;
        Bands = bands;
        Err = raw(LightCurveColumns.FluxErr);
        ScienceFlux =
            spec.Image == ImageKind.Direct
                ? raw(LightCurveColumns.Flux)
                : raw(LightCurveColumns.ScienceFlux).Fill(spec.TypicalFlux);
        Expr[] scaled = [.. spec.Features.Select(feature => feature.ScaleAndFill(raw(feature.Column)))];
        Scaled = Expr.Concat([.. scaled, bands]);
        Standardized = Expr.Concat([.. spec.Features.Select((feature, i) => feature.Standardize(scaled[i])), bands]);
    }

    public ModelSpec Spec { get; }

    /// <summary>F, the flux on the direct image, in nJy.</summary>
    public Expr ScienceFlux { get; }

    /// <summary>The reported error in nJy.</summary>
    public Expr Err { get; }

    /// <summary>1 in the column of the measurement's band, 0 in the others.</summary>
    public Expr Bands { get; }

    /// <summary>The scaled features, then <see cref="Bands"/>.</summary>
    public Expr Scaled { get; }

    /// <summary>
    /// As <see cref="Scaled"/>, with each feature held inside its training range and given mean 0 and spread 1.
    /// </summary>
    public Expr Standardized { get; }

    /// <summary>Inputs named as the light-curve columns, with the band given as its index in the model.</summary>
    public static ModelInputs ByColumn(ModelSpec spec) =>
        new(
            spec,
            Expr.Input,
            Expr.Input(LightCurveColumns.Band).Equal(Expr.Constant([.. spec.Bands.Select((_, index) => (float)index)]))
        );
}
