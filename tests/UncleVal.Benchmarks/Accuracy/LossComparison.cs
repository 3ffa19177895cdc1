using Microsoft.ML;
using Microsoft.ML.Data;
using static UncleVal.Testing.Accuracy;

namespace UncleVal.Benchmarks.Accuracy;

/// <summary>
/// Trains with each loss on one survey with a known u, and prints the accuracy on other stars as a Markdown table.
/// </summary>
internal static class LossComparison
{
    public static void Run(TextWriter output)
    {
        var survey = new SyntheticSurvey { Objects = 5556 };
        var ml = new MLContext(seed: 1);
        IDataView training = ml.Data.LoadFromEnumerable(survey.Generate());
        List<SyntheticCurve> fresh = (survey with { Seed = 2, Objects = 4000 }).Generate();
        IDataView test = ml.Data.LoadFromEnumerable(fresh);

        output.WriteLine("| model | loss | all | brighter than 19 mag | robust width |");
        output.WriteLine("| --- | --- | --- | --- | --- |");
        Print("none", "", [.. fresh.Select(curve => curve.Flux.Select(_ => 1f).ToArray())]);

        // The penalty is tried with one loss only: λ = 2 would outweigh those of order one.
        var network = new UncleCalibrateOptions
        {
            ModelType = ModelType.Mlp,
            HiddenSizes = [32, 32],
            EpochsPerCurve = 10,
            BatchSize = 512,
            MaxSteps = 2000,
        };
        foreach (LossType loss in Enum.GetValues<LossType>().Where(loss => loss != LossType.MarginalLikelihood))
            Train("MLP 32-32", $"`{loss}`", network with { Loss = loss, Softening = 20 });
        Train(
            "MLP 32-32",
            "`EppsPulleyTotal`, λ = 2",
            network with
            {
                Loss = LossType.EppsPulleyTotal,
                Softening = 20,
                Penalty = 2,
            }
        );
        Train("MLP 32-32", "`MarginalLikelihood`", network);
        Train("the classic preset", "`EppsPulleyTotal`, λ = 2", UncleCalibrateOptions.Classic());
        Train("the default", "`MarginalLikelihood`", new UncleCalibrateOptions());

        void Train(string model, string loss, UncleCalibrateOptions options) =>
            Print(
                model,
                loss,
                [
                    .. ml
                        .Transforms.UncleCalibrate(options)
                        .Fit(training)
                        .Transform(test)
                        .GetColumn<float[]>(LightCurveColumns.U),
                ]
            );

        void Print(string model, string loss, float[][] u)
        {
            IDataView corrected = ml.Data.LoadFromEnumerable(
                fresh.Zip(u, (curve, factors) =>
                    curve with
                    {
                        FluxErr = [.. curve.FluxErr.Zip(factors, (err, factor) => err * factor)],
                    }
                )
            );
            IEnumerable<float[]> z = ml
                .Transforms.Whiten()
                .Fit(corrected)
                .Transform(corrected)
                .GetColumn<float[]>(LightCurveColumns.Z);
            output.WriteLine(
                $"| {model} | {loss} | {RmsLogError(fresh, u):F3} | {RmsLogError(fresh, u, brighterThan: 19):F3} | "
                    + $"{RobustWidth(z.SelectMany(curve => curve)):F3} |"
            );
        }
    }
}
