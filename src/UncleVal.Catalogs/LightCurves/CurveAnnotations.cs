using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.LightCurves.Measurements;

namespace UncleVal.LightCurves;

/// <summary>What the light-curve view says of its catalog, in annotations that every later stage passes on.</summary>
internal static class CurveAnnotations
{
    /// <summary>Text on the Band column, absent when unknown.</summary>
    public const string Survey = nameof(Survey);
    public const string Camera = nameof(Camera);

    /// <summary>
    /// A Boolean on each flag that keeps a measurement out of default training and evaluation where it is 1.
    /// </summary>
    public const string IsRecommendedFlag = nameof(IsRecommendedFlag);

    /// <summary>The <see cref="Survey"/> or the <see cref="Camera"/> of a view's Band column, or null.</summary>
    public static string? Text(DataViewSchema.Column band, string kind)
    {
        if (band.Annotations.Schema.GetColumnOrNull(kind) is null)
            return null;
        ReadOnlyMemory<char> text = default;
        band.Annotations.GetValue(kind, ref text);
        return text.ToString();
    }

    /// <summary>The names of a view's recommended flags.</summary>
    public static IEnumerable<string> RecommendedFlags(DataViewSchema schema) =>
        schema
            .Where(column =>
                !column.IsHidden && column.Annotations.Schema.GetColumnOrNull(IsRecommendedFlag) is not null
            )
            .Select(column => column.Name);

    /// <summary>The annotations of a column of a catalog's view, or null for none.</summary>
    public static DataViewSchema.Annotations? Of(Catalog catalog, string column)
    {
        var annotations = new DataViewSchema.Annotations.Builder();
        if (column == LightCurveColumns.Band)
        {
            if (catalog.Survey is { } survey)
                annotations.AddPrimitiveValue(Survey, TextDataViewType.Instance, survey.AsMemory());

            // Telling the camera takes a look at the visit table, which few readers of a schema need.
            if (catalog.HasCamera)
            {
                annotations.Add(Camera, TextDataViewType.Instance, (ref ReadOnlyMemory<char> name) =>
                    name = catalog.Camera.AsMemory()
                );
            }
            return annotations.ToAnnotations();
        }
        if (!catalog.Fields.Has(column) || !catalog.Fields[column].IsRecommendedFlag)
            return null;
        annotations.AddPrimitiveValue(IsRecommendedFlag, BooleanDataViewType.Instance, true);
        return annotations.ToAnnotations();
    }
}
