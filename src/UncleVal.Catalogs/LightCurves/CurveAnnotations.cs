using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.LightCurves.Measurements;
using UncleVal.Tables;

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

    /// <summary>
    /// On the Band column, pairs of texts: a name that the catalog may store, and the band that it stands for. An empty
    /// band stands for any, where the catalog stores no band.
    /// </summary>
    private const string StoredBands = nameof(StoredBands);

    /// <summary>A Boolean on the Mjd column, present where the times are those of a clock at the telescope.</summary>
    private const string IsObservatoryTime = nameof(IsObservatoryTime);

    /// <summary>What the name of a column of heliocentric or barycentric times has in it.</summary>
    private static readonly string[] CorrectedTimeMarks = ["hjd", "hmjd", "bjd", "bmjd", "helio", "bary", "tdb"];

    /// <summary>Whether a view's times are known to lack the correction to the Sun or the barycentre.</summary>
    public static bool HasObservatoryTimes(DataViewSchema schema) =>
        schema.GetColumnOrNull(LightCurveColumns.Mjd)?.Annotations.Schema.GetColumnOrNull(IsObservatoryTime)
            is not null;

    /// <summary>The <see cref="Survey"/> or the <see cref="Camera"/> of a view's Band column, or null.</summary>
    public static string? Text(DataViewSchema.Column band, string kind)
    {
        if (band.Annotations.Schema.GetColumnOrNull(kind) is null)
            return null;
        ReadOnlyMemory<char> text = default;
        band.Annotations.GetValue(kind, ref text);
        return text.ToString();
    }

    /// <summary>The names that a view's catalog may store for its bands. A null band stands for any.</summary>
    public static (string Stored, string? Band)[] BandCodes(DataViewSchema.Column band)
    {
        ReadOnlyMemory<char>[] texts = Vector<ReadOnlyMemory<char>>(band, StoredBands) ?? [];
        return [.. texts.Chunk(2).Select(pair => (pair[0].ToString(), pair[1].IsEmpty ? null : pair[1].ToString()))];
    }

    /// <summary>
    /// A coordinate such as DetectorRho for each detector's number, as if the camera were Rubin's. The Detector column
    /// has it where the camera is unknown and the view therefore lacks that coordinate. Otherwise it is null.
    /// </summary>
    public static float[]? ByDetector(DataViewSchema schema, string coordinate) =>
        schema.GetColumnOrNull(LightCurveColumns.Detector) is { } detector ? Vector<float>(detector, coordinate) : null;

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
            AddStoredBands(annotations, catalog);
            return annotations.ToAnnotations();
        }
        if (column == LightCurveColumns.Mjd && AreObservatoryTimes(catalog))
        {
            annotations.AddPrimitiveValue(IsObservatoryTime, BooleanDataViewType.Instance, true);
            return annotations.ToAnnotations();
        }
        if (column == LightCurveColumns.Detector && !catalog.HasCamera)
        {
            AddVector(annotations, LightCurveColumns.DetectorRho, NumberDataViewType.Single, () =>
                catalog.FocalPlane.Rho
            );
            AddVector(annotations, LightCurveColumns.DetectorCosPhi, NumberDataViewType.Single, () =>
                catalog.FocalPlane.CosPhi
            );
            AddVector(annotations, LightCurveColumns.DetectorSinPhi, NumberDataViewType.Single, () =>
                catalog.FocalPlane.SinPhi
            );
            return annotations.ToAnnotations();
        }
        if (!catalog.Fields.Has(column) || !catalog.Fields[column].IsRecommendedFlag)
            return null;
        annotations.AddPrimitiveValue(IsRecommendedFlag, BooleanDataViewType.Instance, true);
        return annotations.ToAnnotations();
    }

    /// <summary>
    /// A plain table's times count only if they are called a Julian date, since "time" could be anything.
    /// </summary>
    private static bool AreObservatoryTimes(Catalog catalog)
    {
        bool NameHas(string mark) =>
            catalog.Roles.Time?.Name.Contains(mark, StringComparison.OrdinalIgnoreCase) is true;

        bool areCorrected = catalog.Roles.Survey.HasCorrectedTimes || CorrectedTimeMarks.Any(NameHas);
        return !areCorrected && (catalog.Survey is not null || NameHas("jd"));
    }

    private static void AddStoredBands(DataViewSchema.Annotations.Builder annotations, Catalog catalog)
    {
        bool storesBands = catalog.Roles.Band is { } band && catalog.Tables.Sample.IndexOf(band) >= 0;
        List<string> texts = storesBands ? [] : [CatalogReading.UnnamedBand, ""];
        foreach ((string stored, string name) in catalog.Roles.Survey.BandCodes)
            texts.AddRange(stored, name);
        if (texts.Count > 0)
            AddVector(annotations, StoredBands, TextDataViewType.Instance, () => texts.Select(text => text.AsMemory()));
    }

    private static void AddVector<T>(
        DataViewSchema.Annotations.Builder annotations,
        string kind,
        PrimitiveDataViewType itemType,
        Func<IEnumerable<T>> getValues
    ) => annotations.Add(kind, new VectorDataViewType(itemType), (ref VBuffer<T> vector) =>
        {
            T[] values = [.. getValues()];
            vector = new VBuffer<T>(values.Length, values);
        });

    private static T[]? Vector<T>(DataViewSchema.Column column, string kind)
    {
        if (column.Annotations.Schema.GetColumnOrNull(kind) is null)
            return null;
        VBuffer<T> vector = default;
        column.Annotations.GetValue(kind, ref vector);
        return [.. vector.DenseValues()];
    }
}
