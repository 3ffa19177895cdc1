using Microsoft.ML;
using Microsoft.ML.Data;

namespace UncleVal.Rows;

/// <summary>
/// Finds the columns that a stage needs. One that is missing or of the wrong type is an error that names it.
/// </summary>
internal static class SchemaColumns
{
    private const string RawTableRemedy =
        "If this is a raw table or DataFrame, ml.Data.LoadLightCurves turns it into light curves, and "
        + "ml.ScoreDataFrame corrects a DataFrame as it is.";

    public static readonly VectorDataViewType FloatVector = new(NumberDataViewType.Single);

    public static bool Has(this DataViewSchema schema, string name) => schema.GetColumnOrNull(name) is not null;

    public static bool IsVector(this DataViewSchema.Column column) => column.Type is VectorDataViewType;

    public static DataViewType ItemType(this DataViewSchema.Column column) =>
        (column.Type as VectorDataViewType)?.ItemType ?? column.Type;

    public static ImageKind Image(this DataViewSchema schema, InputColumnNames names) =>
        schema.Has(names.ScienceFlux) ? ImageKind.Difference : ImageKind.Direct;

    /// <summary>A scalar or vector of numbers or flags.</summary>
    public static DataViewSchema.Column Numbers(this DataViewSchema schema, string name) =>
        Require(schema, name, "numbers", column => column.ItemType() is NumberDataViewType or BooleanDataViewType);

    /// <summary>A vector of numbers.</summary>
    public static DataViewSchema.Column Curve(this DataViewSchema schema, string name) =>
        Require(
            schema,
            name,
            "a vector of numbers, one light curve a row (ml.Data.LoadLightCurves groups single measurements)",
            column => column.IsVector() && column.ItemType() is NumberDataViewType
        );

    /// <summary>Checks the flux and its error, and says whether a row is a light curve or one measurement.</summary>
    public static bool HoldsCurves(this DataViewSchema schema, InputColumnNames names)
    {
        bool holdsCurves = schema.Numbers(names.Flux).IsVector();
        schema.Numbers(names.FluxErr);
        return holdsCurves;
    }

    /// <summary>Refuses single measurements, from which nothing about a light curve can be learned.</summary>
    public static void RequireCurves(this DataViewSchema schema, InputColumnNames names)
    {
        schema.Curve(names.Flux);
        schema.Curve(names.FluxErr);
    }

    /// <summary>An id or a band: one text or integer.</summary>
    public static DataViewSchema.Column Label(this DataViewSchema schema, string name) =>
        Require(schema, name, "one text or integer a row", column =>
            column.Type is TextDataViewType
            || (column.Type is NumberDataViewType or KeyDataViewType && !IsFloating(column.Type))
        );

    public static DataViewSchema.Column Flag(this DataViewSchema schema, string name) =>
        Require(schema, name, "one Boolean a row", column => column.Type is BooleanDataViewType);

    /// <summary>Refuses data from the other kind of image, whose errors behave differently.</summary>
    public static void RequireImage(this DataViewSchema schema, InputColumnNames names, ImageKind image)
    {
        // Data without fluxes is of neither image, and should hear what it lacks.
        schema.HoldsCurves(names);
        if (schema.Image(names) == image)
            return;
        throw new UncleValException(
            image == ImageKind.Difference
                ? $"The model is for difference flux and needs the column '{names.ScienceFlux}'. "
                    + "Load the catalog with the difference image."
                : $"The model is for direct flux, but the column '{names.ScienceFlux}' marks the data as difference "
                    + "flux. Load it with the direct image."
        );
    }

    private static bool IsFloating(DataViewType type) =>
        type.RawType == typeof(float) || type.RawType == typeof(double);

    private static DataViewSchema.Column Require(
        DataViewSchema schema,
        string name,
        string wanted,
        Func<DataViewSchema.Column, bool> suits
    )
    {
        if (schema.GetColumnOrNull(name) is not { } column)
        {
            string?[] sentences = [$"The data has no column '{name}'.", Respelled(schema, name), Remedy(name)];
            throw new UncleValException(string.Join(' ', sentences.OfType<string>()));
        }
        return suits(column)
            ? column
            : throw new UncleValException($"The column '{name}' holds {column.Type}, but must hold {wanted}.");
    }

    private static string? Respelled(DataViewSchema schema, string name)
    {
        static string Letters(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToUpperInvariant();
        return schema
            .Where(column => Letters(column.Name) == Letters(name))
            .Select(column => $"Did you mean '{column.Name}'?")
            .FirstOrDefault();
    }

    private static string Remedy(string name) =>
        name switch
        {
            LightCurveColumns.Flux
            or LightCurveColumns.FluxErr
            or LightCurveColumns.Band
            or LightCurveColumns.ObjectId => RawTableRemedy,
            LightCurveColumns.Seeing or LightCurveColumns.SkyBg or LightCurveColumns.ExpTime =>
                $"It comes from the visit table's '{char.ToLowerInvariant(name[0])}{name[1..]}': "
                    + "give a visit table that has it.",
            LightCurveColumns.DetectorRho or LightCurveColumns.DetectorCosPhi or LightCurveColumns.DetectorSinPhi =>
                "It comes from each measurement's 'detector' and the camera's layout.",
            LightCurveColumns.Extendedness =>
                "It comes from the object's '<band>_extendedness': give an object table that has it.",
            LightCurveColumns.Magnitude or LightCurveColumns.ColorGR =>
                "It comes from the object's '<band>_psfMag': give an object table that has it.",
            _ => "Check its name, or add the table or the stage that provides it.",
        };
}
