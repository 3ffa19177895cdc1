// Tells the types of variable stars apart with a stock ML.NET trainer. Give it a catalog, and a CSV file whose first
// column is the id and whose last is the type. Without them it makes up some stars.
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal;

var ml = new MLContext(seed: 1);
IDataView curves = args.Length == 2 ? ml.Data.LoadLightCurves(args[0]) : ml.Data.LoadFromEnumerable(Star.Invent());
Dictionary<string, string> types =
    args.Length == 2
        ? File.ReadLines(args[1]).Skip(1).Select(line => line.Split(',')).ToDictionary(row => row[0], row => row[^1])
        : Star.Invent().ToDictionary(star => $"{star.ObjectId}", star => star.Type);

// A catalog of variables cannot teach the noise, so nothing is detrended. For a field, start with Detrend().
IDataView objects = ml.Data.JoinBands(curves);
IDataView described = ml
    .Transforms.FeaturizeLightCurves()
    .Append(ml.Transforms.Conversion.ConvertType("Id", "ObjectId", DataKind.String))
    .Fit(objects)
    .Transform(objects);

// A colon marks a type as uncertain, and a slash offers a second. Stars with either are left out.
(string Type, float[] Features)[] stars =
[
    .. described
        .GetColumn<string>("Id")
        .Select(id => types.GetValueOrDefault(id, ":"))
        .Zip(described.GetColumn<float[]>("Features"))
        .Where(star => star.First.AsSpan().IndexOfAny(':', '/') < 0),
];
Console.WriteLine($"{stars.Length} stars: {string.Join(", ", stars.CountBy(star => star.Type))}");

List<string> names = [.. FeaturizeLightCurvesTransformer.FeatureNames];
Report("all features", names);
Report("χ² and amplitude", ["LogChiSquared", "LogAmplitude"]);

void Report(string title, List<string> used)
{
    var schema = SchemaDefinition.Create(typeof(Example));
    schema["Features"].ColumnType = new VectorDataViewType(NumberDataViewType.Single, used.Count);
    IEnumerable<Example> examples = stars.Select(star => new Example(
        star.Type,
        [.. used.Select(name => star.Features[names.IndexOf(name)])]
    ));
    var trees = ml.BinaryClassification.Trainers.FastTree(
        numberOfLeaves: 4,
        numberOfTrees: 60,
        minimumExampleCountPerLeaf: 3,
        learningRate: 0.1
    );
    var pipeline = ml
        .Transforms.Conversion.MapValueToKey("Label")
        .Append(ml.MulticlassClassification.Trainers.OneVersusAll(trees));
    var folds = ml.MulticlassClassification.CrossValidate(ml.Data.LoadFromEnumerable(examples, schema), pipeline);

    double accuracy = folds.Average(fold => fold.Metrics.MicroAccuracy);
    double error = Math.Sqrt(accuracy * (1 - accuracy) / stars.Length);
    double byType = folds.Average(fold => fold.Metrics.MacroAccuracy);
    Console.WriteLine($"Accuracy with {title}: {accuracy:F3} ± {error:F3} ({byType:F3} with each type counted alike)");
}

internal sealed record Example(string Label, float[] Features);
