using Microsoft.ML;
using Microsoft.ML.Data;

namespace UncleVal.Tests.Stages;

/// <summary>What ML.NET expects of every estimator and transformer.</summary>
[TestFixtureSource(nameof(Names))]
public class EstimatorContractTests(string name)
{
    private static readonly Dictionary<string, Func<MLContext, IEstimator<ITransformer>>> Estimators = new()
    {
        ["DetectVariability"] = ml => ml.Transforms.DetectVariability(),
        ["DetectVariability, classic"] = ml =>
            ml.Transforms.DetectVariability(
                new DetectVariabilityOptions
                {
                    Filter = VariabilityFilter.Classic,
                    ClassicThresholds = new() { Autocorrelation = double.PositiveInfinity },
                }
            ),
        ["UncleScale"] = ml => ml.Transforms.UncleScale(),
        ["Whiten"] = ml => ml.Transforms.Whiten("Residuals"),
        ["UncleCalibrate"] = ml => ml.Transforms.UncleCalibrate(),
        ["Detrend"] = ml => ml.Transforms.Detrend(),
        ["BinLightCurves"] = ml =>
            ml.Transforms.Conversion.ConvertType("Mjd", "Visit", DataKind.Double)
                .Append(ml.Transforms.BinLightCurves(days: 5)),
        ["FindVariables"] = ml => ml.Transforms.FindVariables(new VariableSearchOptions { FindsPeriods = false }),
        ["FeaturizeLightCurves"] = ml => ml.Transforms.FeaturizeLightCurves(findsPeriods: false),
        ["nested chain"] = ml =>
            ml.Transforms.CopyColumns("Copy", "Seeing")
                .Append(
                    ml.Transforms.DetectVariability()
                        .Append(ml.Transforms.UncleCalibrate(new UncleCalibrateOptions { ExtraFeatures = ["Copy"] }))
                )
                .Append(ml.Transforms.Whiten(fluxErrColumnName: "CorrectedFluxErr"))
                .Append(ml.Transforms.Conversion.ConvertType("Wide", "Z", DataKind.Double)),
    };

    private readonly MLContext ml = new(seed: 1);
    private readonly List<SyntheticCurve> curves = new SyntheticSurvey
    {
        Objects = 60,
        Epochs = 12,
        Variables = 0.3,
    }.Generate();
    private IDataView data = null!;
    private ITransformer model;

    private static IEnumerable<string> Names => Estimators.Keys;

    private IEstimator<ITransformer> Estimator => Estimators[name](ml);

    [OneTimeSetUp]
    public void Fit()
    {
        // In a view the search judges an object's bands together, which the row mapper cannot.
        string band = curves[0].Band;
        curves.RemoveAll(curve => name == "FindVariables" && curve.Band != band);
        model = Estimator.Fit(data = ml.Data.LoadFromEnumerable(curves));
    }

    [Test]
    public void AColumnOfAnotherSpellingIsSuggested()
    {
        IDataView renamed = ml
            .Transforms.CopyColumns("flux_err", "FluxErr")
            .Append(ml.Transforms.DropColumns("FluxErr"))
            .Fit(data)
            .Transform(data);
        Assert.That(
            () => model.Transform(renamed),
            Throws.TypeOf<UncleValException>().With.Message.Contains("Did you mean 'flux_err'?")
        );
    }

    [Test]
    public void AMissingColumnIsNamedBeforeAnyRowIsRead()
    {
        IDataView unreadable = ml.Data.LoadFromEnumerable(
            curves.Select<SyntheticCurve, SyntheticCurve>(_ => throw new AssertionException("A row was read."))
        );
        IDataView without = ml.Transforms.DropColumns("FluxErr").Fit(unreadable).Transform(unreadable);
        Assert.That(
            () => Estimator.GetOutputSchema(Views.Shape(without.Schema)),
            Throws.TypeOf<UncleValException>().With.Message.Contains("'FluxErr'")
        );
        Assert.That(
            () => Estimator.Fit(without),
            Throws.TypeOf<UncleValException>().With.Message.Contains("'FluxErr'")
        );
        Assert.That(
            () => model.Transform(without),
            Throws.TypeOf<UncleValException>().With.Message.Contains("'FluxErr'")
        );
    }

    [Test]
    public void AColumnOfTheWrongTypeIsNamed()
    {
        IDataView text = ml.Transforms.CopyColumns("Flux", "Band").Fit(data).Transform(data);
        Assert.That(
            () => Estimator.Fit(text),
            Throws.TypeOf<UncleValException>().With.Message.Contains("'Flux' holds String")
        );
    }

    [Test]
    public void ThePredictedSchemaIsTheRealOne()
    {
        static IEnumerable<string> Describe(SchemaShape shape) =>
            shape.Select(column => $"{column.Name} {column.Kind} {column.ItemType}");
        DataViewSchema real = model.Transform(data).Schema;
        Assert.That(real.Count, Is.GreaterThan(data.Schema.Count));
        Assert.That(
            Describe(Estimator.GetOutputSchema(Views.Shape(data.Schema))),
            Is.EquivalentTo(Describe(Views.Shape(real)))
        );
        Assert.That(Describe(Views.Shape(model.GetOutputSchema(data.Schema))), Is.EqualTo(Describe(Views.Shape(real))));
    }

    [Test]
    public void EveryRowIsKeptAndASavedModelGivesTheSameValues()
    {
        string[] rows = Views.Rows(model.Transform(data));
        Assert.That(rows, Has.Length.EqualTo(curves.Count));
        ITransformer loaded = Views.Reload(model, data.Schema);
        Assert.That(Views.Rows(loaded.Transform(data)), Is.EqualTo(rows));
        Assert.That(Views.Rows(Views.Reload(loaded, data.Schema).Transform(data)), Is.EqualTo(rows));
    }

    [Test]
    public void ASecondProcessWithoutLibtorchGivesTheSameValues()
    {
        using var folder = new TempFolder();
        ml.Model.Save(model, data.Schema, folder["model.zip"]);
        using (FileStream stream = File.Create(folder["curves.idv"]))
            ml.Data.SaveAsBinary(data, stream);
        Command
            .Run(
                "dotnet",
                Repository.Program("UncleVal.WithoutLibTorch"),
                "score",
                folder["curves.idv"],
                folder["model.zip"],
                folder["scored.idv"]
            )
            .Succeeded();
        Assert.That(
            Views.Rows(ml.Data.LoadFromBinary(new MultiFileSource(folder["scored.idv"]))),
            Is.EqualTo(Views.Rows(model.Transform(data)))
        );
    }

    [Test]
    public void TheRowMapperThatPredictionEnginesUseAgreesWithTheView()
    {
        IRowToRowMapper mapper = model.GetRowToRowMapper(data.Schema);
        using DataViewRowCursor cursor = data.GetRowCursor(mapper.GetDependencies(mapper.OutputSchema));
        Func<string> read = Views.Reader(mapper.GetRow(cursor, mapper.OutputSchema));
        foreach (string expected in Views.Rows(model.Transform(data)))
            Assert.That(cursor.MoveNext() ? read() : null, Is.EqualTo(expected));
    }

    [Test]
    public async Task ACursorSetHoldsEveryRowOnce()
    {
        IDataView scored = model.Transform(ml.Data.Cache(data));
        DataViewRowCursor[] cursors = scored.GetRowCursorSet(scored.Schema, 3);
        string[][] parts = await Task.WhenAll(cursors.Select(cursor => Task.Run(() => Views.Rows(cursor))));
        Assert.That(cursors, Has.Length.GreaterThan(1));
        Assert.That(parts.SelectMany(part => part).Order(), Is.EqualTo(Views.Rows(scored).Order()));
    }

    [Test]
    public void InactiveColumnsAreNotAskedFor()
    {
        IRowToRowMapper mapper = model.GetRowToRowMapper(data.Schema);
        Assert.That(
            mapper.GetDependencies([mapper.OutputSchema["ObjectId"]]).Select(column => column.Name),
            Is.EqualTo(new[] { "ObjectId" })
        );
    }

    [Test]
    public void EstimatorAndTransformerCanBePreviewed()
    {
        Assert.That(model.Preview(data, maxRows: 5).RowView, Has.Length.EqualTo(5));
        Assert.That(Estimator.Preview(data).Schema.Count, Is.EqualTo(model.Transform(data).Schema.Count));
    }

    [Test]
    public void EmptyCurvesAndUnusableMeasurementsAreNoError()
    {
        SyntheticCurve spoilt = curves[0] with
        {
            Flux = [float.NaN, .. curves[0].Flux[1..]],
            FluxErr = [.. curves[0].FluxErr[..^1], 0],
        };
        Assert.That(
            Views.Rows(model.Transform(ml.Data.LoadFromEnumerable([spoilt, new SyntheticCurve { Band = "r" }]))),
            Has.Length.EqualTo(2)
        );
    }
}
