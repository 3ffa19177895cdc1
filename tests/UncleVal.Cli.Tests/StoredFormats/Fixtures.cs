using System.Text.Json;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace UncleVal.Cli.Tests.StoredFormats;

/// <summary>The stored files, and the simulated light curves that their scores are for.</summary>
internal static class Fixtures
{
    public static string Root => Repository.PathOf("tests/fixtures");

    public static string CurvesFile => Path.Combine(Root, "curves.json");

    /// <summary>Stars with times and positions, for the stages that know visits.</summary>
    public static string FieldFile => Path.Combine(Root, "field.json");

    public static string CheckpointOf(string version) => Path.Combine(Root, version, "step-10-of-30.checkpoint");

    /// <summary>The curves on which the fixture of this name is scored.</summary>
    public static IDataView CurvesFor(string name) =>
        FixtureWriter.FieldRecipes.ContainsKey(name)
            ? new MLContext().Data.LoadFromEnumerable(
                JsonSerializer.Deserialize<FieldCurve[]>(File.ReadAllText(FieldFile))!
            )
            : Curves();

    public static IDataView Curves() =>
        new MLContext().Data.LoadFromEnumerable(
            JsonSerializer.Deserialize<SyntheticCurve[]>(File.ReadAllText(CurvesFile))!
        );

    /// <summary>The curves as difference photometry of the same stars.</summary>
    public static IDataView AsDifference(IDataView curves) =>
        new MLContext()
            .Transforms.CopyColumns(LightCurveColumns.ScienceFlux, LightCurveColumns.Flux)
            .Fit(curves)
            .Transform(curves);

    public static UncleCalibrateOptions CheckpointedRun(string path, Action<long> afterStep) =>
        new()
        {
            ModelType = ModelType.Linear,
            Loss = LossType.Chi2PerLightCurve,
            EpochsPerCurve = 4,
            VariabilityFilter = VariabilityFilter.None,
            LearningRate = 0.01,
            BatchSize = 8,
            MaxSteps = 30,
            ValidationInterval = 10,
            EarlyStoppingPatience = 0,
            CheckpointPath = path,
            Progress = new Steps(afterStep),
        };

    /// <summary>
    /// The values of the columns that a model adds: all verdicts, and the numbers of every seventh curve.
    /// </summary>
    public static Dictionary<string, float[]> Scores(ITransformer model, IDataView curves)
    {
        if (model is ErrorModelTransformer { Image: ImageKind.Difference })
            curves = AsDifference(curves);
        IDataView scored = model.Transform(curves);
        float[] ValuesOf(DataViewSchema.Column column)
        {
            IDataView numbers = new MLContext()
                .Transforms.Conversion.ConvertType(column.Name)
                .Fit(scored)
                .Transform(scored);
            return column.Type is VectorDataViewType
                ?
                [
                    .. numbers
                        .GetColumn<float[]>(column.Name)
                        .Where((_, row) => row % 7 == 0)
                        .SelectMany(values => values),
                ]
                : [.. numbers.GetColumn<float>(column.Name)];
        }

        // JSON has no NaN, so a missing value is stored as −1.
        return scored
            .Schema.Skip(curves.Schema.Count)
            .Where(column => !column.IsHidden && column.Type is not TextDataViewType)
            .ToDictionary(
                column => column.Name,
                column => Array.ConvertAll(ValuesOf(column), value => float.IsFinite(value) ? value : -1)
            );
    }

    private sealed class Steps(Action<long> afterStep) : IProgress<WorkProgress>
    {
        public void Report(WorkProgress value)
        {
            if (value.Stage == "Training")
                afterStep(value.Done);
        }
    }
}
