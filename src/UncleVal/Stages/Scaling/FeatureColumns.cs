using Microsoft.ML;
using UncleVal.Rows;

namespace UncleVal.Stages.Scaling;

/// <summary>Chooses the columns that become features.</summary>
internal static class FeatureColumns
{
    private static readonly string[] Classic =
    [
        LightCurveColumns.Flux,
        LightCurveColumns.FluxErr,
        LightCurveColumns.ScienceFlux,
        LightCurveColumns.Extendedness,
        LightCurveColumns.SkyBg,
        LightCurveColumns.Seeing,
        LightCurveColumns.ExpTime,
        LightCurveColumns.DetectorRho,
        LightCurveColumns.DetectorCosPhi,
        LightCurveColumns.DetectorSinPhi,
    ];

    /// <summary>The classic inputs that the data has, in the classic order.</summary>
    public static string[] Available(DataViewSchema schema, InputColumnNames names) =>
        [.. Classic.Where(name => schema.Has(names[name]))];

    /// <summary>
    /// The same for the default model, which never sees a difference flux: that of a constant star says nothing of its
    /// error, and a transient's must not change it.
    /// </summary>
    public static string[] OfDefaultModel(DataViewSchema schema, InputColumnNames names) =>
        schema.Image(names) == ImageKind.Difference
            ? [.. Available(schema, names).Except([LightCurveColumns.Flux])]
            : Available(schema, names);

    /// <summary>
    /// The standard name of a feature that a user named. Letter case may differ, as between 'seeing' and 'Seeing'.
    /// </summary>
    public static string Resolve(DataViewSchema schema, InputColumnNames names, string feature)
    {
        string standard = Classic.FirstOrDefault(name => names[name] == feature)
            ?? Classic.FirstOrDefault(name => schema.Has(names[name]) && Matches(name))
            ?? (
                schema.Has(feature) ? feature : schema.Select(column => column.Name).FirstOrDefault(Matches) ?? feature
            );
        schema.Numbers(names[standard]);
        return standard;

        bool Matches(string name) => name.Equals(feature, StringComparison.OrdinalIgnoreCase);
    }
}
