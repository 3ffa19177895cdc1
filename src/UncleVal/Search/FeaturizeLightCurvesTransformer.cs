using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.LightCurves;
using UncleVal.ModelFiles;
using UncleVal.Rows.Objects;
using UncleVal.Search;
using UncleVal.Stages;

namespace UncleVal;

/// <summary>
/// The fitted <see cref="FeaturizeLightCurvesEstimator"/>. Its vector of <see cref="float"/> has a fixed length and
/// slot names, and a feature that cannot be measured is 0.
/// </summary>
public sealed class FeaturizeLightCurvesTransformer : LightCurveTransformer
{
    internal const string Kind = "featurizeLightCurves";

    private const string PartName = "features.json";

    private readonly SearchedColumns columns;
    private readonly string output;
    private readonly bool findsPeriods;

    internal FeaturizeLightCurvesTransformer(SearchedColumns columns, string output, bool findsPeriods) =>
        (this.columns, this.output, this.findsPeriods) = (columns, output, findsPeriods);

    /// <summary>The names of the features, in the vector's order.</summary>
    public static IReadOnlyList<string> FeatureNames => CurveFeatures.Names;

    internal static FeaturizeLightCurvesTransformer Load(StageFile file) =>
        new(
            new SearchedColumns(file.GetInputs(), file.GetOutput(0), file.GetOutput(1)),
            file.GetOutput(2),
            file.Get(PartName, json => json.GetProperty("findsPeriods").GetBoolean())
        );

    internal override StageFile ToFile() =>
        new StageFile(Kind) { Version = 3 }
            .With(columns.Reported, columns.Flux, columns.FluxErr, output)
            .With(PartName, json => json.WriteBoolean("findsPeriods", findsPeriods));

    internal override StageBinding Bind(DataViewSchema schema)
    {
        ReadOnlyMemory<char>[] names = [.. FeatureNames.Select(name => name.AsMemory())];
        var annotations = new DataViewSchema.Annotations.Builder();
        annotations.Add(
            "SlotNames",
            new VectorDataViewType(TextDataViewType.Instance, names.Length),
            (ref VBuffer<ReadOnlyMemory<char>> slots) => slots = new(names.Length, [.. names])
        );
        var type = new VectorDataViewType(NumberDataViewType.Single, names.Length);

        ObjectRows rows = columns.RowsOf(schema);
        bool correctsTimes = CurveAnnotations.HasObservatoryTimes(schema);
        return new StageBinding(rows.Inputs, [new(output, type, annotations.ToAnnotations())], row =>
        {
            Func<float[]> current = rows.Once(row, bands => CurveFeatures.Of(bands, findsPeriods, correctsTimes));
            return [(ValueGetter<VBuffer<float>>)((ref features) => features = new(names.Length, [.. current()]))];
        });
    }
}
