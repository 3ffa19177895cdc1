using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Models;

namespace UncleVal.Tests.Training;

/// <summary>Quick trainings on surveys in memory.</summary>
internal static class Fits
{
    public static List<SyntheticCurve> Small { get; } = new SyntheticSurvey { Objects = 100, Epochs = 12 }.Generate();

    public static ModelType[] AllModels => Enum.GetValues<ModelType>();

    /// <summary>A few steps on every curve, with a small network where the model has one.</summary>
    public static UncleCalibrateOptions Brief(
        ModelType type = ModelType.Mlp,
        LossType loss = LossType.Chi2PerLightCurve
    ) =>
        new()
        {
            ModelType = type,
            Loss = loss,
            HiddenSizes = ModelForm.Of(type).HiddenSizes is null ? null : [9, 7],
            VariabilityFilter = VariabilityFilter.None,
            LearningRate = 0.02,
            BatchSize = 64,
            MaxSteps = 20,
            ValidationInterval = 5,
            EarlyStoppingPatience = 0,
        };

    public static IDataView View(this IEnumerable<SyntheticCurve> curves) =>
        new MLContext().Data.LoadFromEnumerable(curves);

    public static IDataView View(this IEnumerable<FieldCurve> curves) =>
        new MLContext().Data.LoadFromEnumerable(curves);

    public static IDataView View(this SyntheticField field) => field.Generate().View();

    public static IDataView Without(this IDataView curves, params string[] columns) =>
        new MLContext().Transforms.DropColumns(columns).Fit(curves).Transform(curves);

    public static UncleCalibrateTransformer Fit(
        this UncleCalibrateOptions options,
        IDataView? curves = null,
        int seed = 1
    ) => new MLContext(seed).Transforms.UncleCalibrate(options).Fit(curves ?? Small.View());

    /// <summary>
    /// A model of which no parameter is at its first value, so that every term of its formula matters.
    /// </summary>
    public static UncleCalibrateTransformer Scrambled(ModelType type, IDataView curves)
    {
        UncleCalibrateOptions options = Brief(type) with { MaxSteps = 1, FluxShift = ModelForm.Of(type).CanShiftFlux };
        UncleCalibrateTransformer fitted = options.Fit(curves);
        var random = new Random(3);
        fitted.Trained.Parameters.Assign([
            .. fitted.Trained.Parameters.Flatten().Select(value => value + (0.3f * (random.NextSingle() - 0.4f))),
        ]);
        return new UncleCalibrateTransformer(new MLContext(), fitted.Trained, fitted.Columns, () => fitted.Summary);
    }

    /// <summary>The survey as difference photometry, with a science flux that is unlike its flux.</summary>
    public static IDataView AsDifference(this IDataView curves) =>
        new MLContext()
            .Transforms.CopyColumns(LightCurveColumns.ScienceFlux, LightCurveColumns.SkyBg)
            .Fit(curves)
            .Transform(curves);

    public static float[] Scores(this ITransformer model, IDataView curves, string column = LightCurveColumns.U) =>
        [.. model.Transform(curves).GetColumn<float[]>(column).SelectMany(values => values)];

    public static float[] Weights(this UncleCalibrateTransformer model) => model.Trained.Parameters.Flatten();

    /// <summary>The largest relative difference, or infinity unless both are NaN in the same places.</summary>
    public static double Mismatch(float[] actual, float[] expected)
    {
        Assert.That(actual, Has.Length.EqualTo(expected.Length));
        return actual
            .Zip(expected, (a, b) => a.Equals(b) ? 0
                : float.IsNaN(a - b) ? double.PositiveInfinity
                : Math.Abs((a - b) / b))
            .Max();
    }

    public static ITransformer Reloaded(this ITransformer model)
    {
        using var zip = new MemoryStream();
        new MLContext().Model.Save(model, null, zip);
        return new MLContext().Model.Load(zip, out _);
    }
}
