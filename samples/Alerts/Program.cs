// Scores single measurements as they arrive, on several threads.
using Microsoft.ML;
using UncleVal;

string survey = Directory.CreateTempSubdirectory("uncleval-").FullName;
var ml = new MLContext(seed: 1);
ml.Data.SimulateSurvey(survey, new SimulationOptions { Objects = 1000 });

// The model may use only what an alert carries.
var options = new UncleCalibrateOptions
{
    Features = [nameof(Alert.Flux), nameof(Alert.FluxErr), nameof(Alert.Seeing)],
};
var model = ml.Transforms.UncleCalibrate(options).Fit(ml.Data.LoadLightCurves(survey));
Directory.Delete(survey, recursive: true);

IEnumerable<float> fluxes = Enumerable.Range(1, 10_000).Select(i => 50f * i);
Alert[] alerts = [.. fluxes.Select(flux => new Alert("r", flux, FluxErr: MathF.Sqrt(165 * 165 + flux), Seeing: 1))];
var u = new float[alerts.Length];

// Threads share the model, but each needs an engine of its own.
Parallel.For(
    0,
    alerts.Length,
    localInit: () => ml.Model.CreatePredictionEngine<Alert, Correction>(model),
    body: (i, _, engine) =>
    {
        u[i] = engine.Predict(alerts[i]).U;
        return engine;
    },
    localFinally: engine => engine.Dispose()
);

Console.WriteLine($"u of the faintest alert: {u[0]:F3}");
Console.WriteLine($"u of the brightest alert: {u[^1]:F3}");

// u depends on nothing but its own measurement, so scoring all at once gives the same.
var together = ml.Data.CreateEnumerable<Correction>(
    model.Transform(ml.Data.LoadFromEnumerable(alerts)),
    reuseRowObject: true
);
Console.WriteLine(
    $"Equal to batch scoring: {together.Where((correction, i) => correction.U == u[i]).Count()} of {alerts.Length}"
);

/// <summary>
/// One measurement, under the names of <see cref="LightCurveColumns"/>. Fluxes are in nJy, and seeing in arcseconds.
/// </summary>
internal sealed record Alert(string Band, float Flux, float FluxErr, float Seeing);

internal sealed class Correction
{
    public float U { get; set; }

    public float CorrectedFluxErr { get; set; }
}
