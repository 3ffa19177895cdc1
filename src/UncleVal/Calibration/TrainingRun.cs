using System.Text.Json;
using Microsoft.ML.Runtime;
using UncleVal.Fitting;
using UncleVal.MLNetInternals;
using UncleVal.ModelFiles;
using UncleVal.Models;
using UncleVal.Stages;
using UncleVal.Training;

namespace UncleVal.Calibration;

/// <summary>
/// One Fit, from selected curves to a model. Every model is trained by Adam. The default model with the default loss
/// also has its linear term solved before and after, keeps its network only if validation shows that it helps, and ends
/// by calibrating the core of the residuals.
/// </summary>
internal sealed class TrainingRun(IHostEnvironment host, UncleCalibrateOptions options, TrainingData data)
{
    /// <summary>Below this, validation could not tell a useful network from an overfitted one.</summary>
    private const int CurvesForNetwork = 1500,
        MeasurementsForNetwork = 20_000;

    private const int FewCurvesInBand = 10;

    private readonly int seed = host.Seed() ?? 0;
    private readonly List<string> warnings = [];
    private Model model = null!;
    private TrainingState state = null!;

    private bool IsDefaultRecipe =>
        options is { ModelType: ModelType.Default, Loss: LossType.MarginalLikelihood, Penalty: 0 };

    /// <summary>Very long curves make up for their number.</summary>
    private bool IsSmall =>
        data.Training.Measurements < (data.Training.Curves.Count < CurvesForNetwork ? 10 : 1) * MeasurementsForNetwork;

    public Model Train()
    {
        model = CreateModel();
        WarnOfThinData();
        options.Progress?.Report(new WorkProgress("Fitting scale and floor", 0, 0));
        NoiseModel noise = FitNoise();
        options.CancellationToken.ThrowIfCancellationRequested();

        float[] start = model.Parameters.Flatten();

        // The linear term is at its optimum already, where Adam could only shake it.
        bool hasNetwork = model.Spec.HiddenSizes.Count > 0;
        Model moving = IsDefaultRecipe && hasNetwork ? ScaleAndFloorForm.WithLinearTermFrozen(model) : model;
        string fingerprint = options.CheckpointPath is null ? "" : RunFingerprint.Of(options, seed, model.Spec, data);
        state = Trainer.Run(
            new TrainingPlan(moving, data, options, noise, seed, fingerprint),
            Devices.Choose(host, Warn)
        );
        model.Parameters.Assign(state.Best);
        if (state.End == TrainingEnd.Interrupted)
            Warn($"Training was interrupted after {state.Step} steps. The model is the best up to then.");
        if (!IsDefaultRecipe)
            return model;

        if (!ValidationGain.IsSignificant(model, start, data.Validation, noise))
        {
            Restore(start);
        }
        else if (hasNetwork)
        {
            LinearFit polished = new LinearFit(model, data.Training, noise).Solve().DropUnneededFloor();
            (model, noise) = (polished.Model, polished.Noise);
        }
        return model = OutputRanges.Apply(CoreCalibration.Run(model, data.Training, noise, IsSmall), data.Training);
    }

    public TrainingSummary Summarize()
    {
        JsonElement stored = JsonSerializer.SerializeToElement(options, StoredJson.Default.UncleCalibrateOptions);
        return new TrainingSummary
        {
            Version = ProductVersion.Text,
            Description = options.Description,
            ModelType = model.Spec.Type,
            Loss = options.Loss,
            Features = [.. model.Spec.Features.Select(feature => feature.Column)],
            Bands = [.. model.Spec.Bands],
            HiddenSizes = [.. model.Spec.HiddenSizes],
            Seed = seed,
            Splits = options.Splits,
            Options = stored.EnumerateObject().ToDictionary(option => option.Name, option => option.Value.GetRawText()),
            Removed = data.Removed,
            Training = new CurveCount
            {
                Name = "training",
                LightCurves = data.Training.Curves.Count,
                Measurements = data.Training.Measurements,
            },
            Validation = new CurveCount
            {
                Name = "validation",
                LightCurves = data.Validation.Curves.Count,
                Measurements = data.Validation.Measurements,
            },
            FilledMeasurements = ModelFigures.FilledMeasurements(model, data.Training),
            Quantities = ModelFigures.Quantities(model, data.Training),
            ValidationWidths = ModelFigures.Widths(model, data.Validation),
            History = state.History,
            End = state.End,
            Warnings = warnings,
        };
    }

    private Model CreateModel()
    {
        if (options.WarmStart?.Trained is { } start)
        {
            var copy = new ParameterSet(
                start.Parameters.All.Select(parameter => parameter with { Values = [.. parameter.Values] })
            );
            return new Model(start.Spec with { Dropout = options.Dropout }, copy);
        }

        ModelSpec spec = ModelSpecs.Fit(
            data.Training,
            data.Bands,
            data.Image,
            data.Features,
            dropsConstant: options.ModelType == ModelType.Default
        );
        foreach (string unused in data.Features.Except(spec.Features.Select(feature => feature.Column)))
        {
            if (options.ExtraFeatures.Concat(options.Features ?? []).Contains(unused, StringComparer.OrdinalIgnoreCase))
                Warn($"The feature '{unused}' is constant or missing throughout the training data, and is not used.");
        }

        IReadOnlyList<int> hidden = options.HiddenSizes ?? ModelForm.Of(options.ModelType).HiddenSizes ?? [];
        if (options is { ModelType: ModelType.Default, HiddenSizes: null } && IsSmall)
        {
            hidden = [];
            Warn(
                $"The catalog is small ({data.Training.Curves.Count} constant light curves with "
                    + $"{data.Training.Measurements} measurements to "
                    + "train on), so the model is a scale and a floor without a network. "
                    + "More data would allow a closer fit."
            );
        }

        spec = spec with
        {
            Type = options.ModelType,
            HiddenSizes = hidden,
            Dropout = options.Dropout,
            FluxShift = options.FluxShift,
            FluxCut = options.FluxCut,
        };
        spec.CheckLimits();
        return new Model(spec, new ParameterSet(seed));
    }

    /// <summary>
    /// The shape of the noise comes from the default model's linear term, whichever model is being trained.
    /// </summary>
    private NoiseModel FitNoise()
    {
        if (!options.TrackedLosses.Append(options.Loss).Contains(LossType.MarginalLikelihood))
            return NoiseModel.Typical;

        Model start = IsDefaultRecipe
            ? model
            : new Model(WithoutNetwork(model.Spec) with { Type = ModelType.Default }, new ParameterSet(seed));
        if (options.WarmStart is null || !IsDefaultRecipe)
            QuietStart.Apply(start, data.Training.Curves, quantile: 0.5);
        if (!IsDefaultRecipe)
            return new LinearFit(start, data.Training, NoiseModel.Typical, IsSmall).Solve().Noise;

        LinearFit fit = LinearSearch.Run(start, data.Training, IsSmall, options.CancellationToken);
        model = fit.Model;
        return fit.Noise;
    }

    /// <summary>Goes back to before the steps. A new network was all zero then, so it is dropped.</summary>
    private void Restore(float[] start)
    {
        model.Parameters.Assign(start);
        if (options.WarmStart is null)
        {
            model = Coefficient.Write(
                new Model(WithoutNetwork(model.Spec), new ParameterSet(seed)),
                Coefficient.Read(model)
            );
        }
    }

    private static ModelSpec WithoutNetwork(ModelSpec spec) => spec with { HiddenSizes = [] };

    private void WarnOfThinData()
    {
        string[] thin =
        [
            .. data.Bands.Where(band => data.Training.Curves.Count(curve => curve.Band == band) < FewCurvesInBand),
        ];
        if (thin.Length > 0)
        {
            Warn(
                $"There are fewer than {FewCurvesInBand} constant light curves to train on in "
                    + $"{string.Join(", ", thin)}, so u is uncertain there."
            );
        }

        if (data.Validation.Curves.Count == 0)
        {
            Warn(
                "There is no constant light curve to validate on, so the training data is used for that too. "
                    + "Give more objects, or a ValidationSet."
            );
        }
    }

    private void Warn(string message)
    {
        warnings.Add(message);
        if (options.Cluster is not { Rank: > 0 })
            host.Warn(message);
    }
}
