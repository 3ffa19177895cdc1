using Microsoft.ML.Runtime;
using UncleVal.Expressions;
using UncleVal.Fitting;
using UncleVal.MLNetInternals;
using UncleVal.Models;
using UncleVal.Recipe;
using UncleVal.Stages;
using UncleVal.Training;

namespace UncleVal.Calibration;

/// <summary>What one Fit gives.</summary>
/// <param name="Errors">The model.</param>
/// <param name="Comparison">The default recipe's candidates, or null for another recipe.</param>
/// <param name="Adam">How Adam's part went.</param>
/// <param name="Seed">The run's seed.</param>
/// <param name="Warnings">What was logged.</param>
internal sealed record TrainingResult(
    FittedErrors Errors,
    RecipeResult? Comparison,
    TrainingState Adam,
    int Seed,
    IReadOnlyList<string> Warnings
);

/// <summary>
/// One Fit, from selected curves to a model: by the <see cref="DefaultRecipe"/>, which hands its network to Adam, or
/// for any other model or loss by Adam alone.
/// </summary>
internal sealed class TrainingRun(IHostEnvironment host, UncleCalibrateOptions options, TrainingData data)
{
    private readonly int seed = host.Seed() ?? 0;
    private readonly List<string> warnings = [];
    private TrainingState state = new();

    public TrainingResult Train()
    {
        Model start = CreateModel();
        foreach (string warning in TrainingWarnings.OfData(data))
            Warn(warning);

        options.Progress?.Report(new WorkProgress("Fitting scale and floor", 0, 0));
        RecipeResult? comparison = options.UsesDefaultRecipe() ? RunDefaultRecipe(start) : null;
        FittedErrors errors = comparison?.Errors
            ?? new FittedErrors(RunAdam(start, LikelihoodFor(start.Spec), data.Training, data.Validation));
        foreach (string warning in TrainingWarnings.OfResult(data, errors, comparison))
            Warn(warning);
        return new TrainingResult(errors, comparison, state, seed, warnings);
    }

    private RecipeResult RunDefaultRecipe(Model start)
    {
        var curves = new RecipeData(data.Training, data.Validation, data.Unfiltered)
        {
            Final = data.Final,
            ScalesVisits = options.VisitScales,
            Catalog = data.Catalog,
        };

        return new DefaultRecipe(curves, options.CancellationToken).Run(
            start,
            options.NeedsLibTorch() ? TrainNetwork : null
        );

        // The linear term is at its optimum already, where Adam could only shake it.
        Model TrainNetwork(Model model, CurveLikelihood likelihood, CurveSet training, CurveSet validation) =>
            RunAdam(ScaleAndFloorForm.WithLinearTermFrozen(model), likelihood, training, validation);
    }

    /// <summary>Trains a model in place, and leaves it with the weights that validated best.</summary>
    private Model RunAdam(Model model, CurveLikelihood likelihood, CurveSet training, CurveSet validation)
    {
        options.CancellationToken.ThrowIfCancellationRequested();
        var plan = new TrainingPlan
        {
            Model = model,
            Training = training,
            Validation = validation,
            Loss = options.ToLossChoice(),
            Adam = options.ToAdamSettings(),
            Run = options.ToRunSettings(),
            Likelihood = likelihood,
            Seed = seed,
            Fingerprint = options.CheckpointPath is null ? "" : RunFingerprint.Of(options, seed, model.Spec, data),
            Warn = Warn,
        };
        state = Trainer.Run(plan, Devices.Choose(host, Warn));
        if (state.End == TrainingEnd.Interrupted)
            Warn($"Training was interrupted after {state.Step} steps. The model is the best up to then.");
        model.Parameters.Assign(state.Best);
        return new Model(model.Spec, new ParameterSet(model.Parameters.All.Select(p => p with { IsFrozen = false })));
    }

    /// <summary>
    /// The default noise law sets the likelihood's scale, whichever model is being trained.
    /// </summary>
    private CurveLikelihood LikelihoodFor(ModelSpec spec)
    {
        if (!options.ToLossChoice().NeedsLikelihood)
            return new CurveLikelihood(Unit: 1);

        ModelSpec linear = spec with { Type = ModelType.Default, HiddenSizes = [], ExtraBasis = [], OutputRanges = [] };
        var fit = new NoiseFit(new Model(linear, new ParameterSet(seed)), data.Training.Curves)
        {
            First = LinearTerm.Unity.With(Coefficient.MainEffects(linear)),
            ChoosesTerms = false,
        };
        return CurveLikelihood.Matching(data.Training, data.Training.Sigma(fit.Run().Model));
    }

    private Model CreateModel()
    {
        if (options.WarmStart?.Trained is { } start)
        {
            IEnumerable<Parameter> copies = start.Parameters.All.Select(p => p with { Values = [.. p.Values] });
            return new Model(start.Spec with { Dropout = options.Dropout }, new ParameterSet(copies));
        }

        bool dropsConstant = options.ModelType == ModelType.Default;
        ModelSpec spec = ModelSpecs.Fit(data.Training, data.Bands, data.Image, data.Features, dropsConstant);
        IEnumerable<string> named = options.ExtraFeatures.Concat(options.Features ?? []);
        foreach (string unused in data.Features.Except(spec.Features.Select(feature => feature.Column)))
        {
            if (named.Contains(unused, StringComparer.OrdinalIgnoreCase))
                Warn($"The feature '{unused}' is constant or missing throughout the training data, and is not used.");
        }

        spec = spec with
        {
            Type = options.ModelType,
            HiddenSizes = options.HiddenSizes ?? ModelForm.Of(options.ModelType).HiddenSizes ?? [],
            Dropout = options.Dropout,
            FluxShift = options.FluxShift,
            FluxCut = options.FluxCut,
        };
        spec.CheckLimits();
        return new Model(spec, new ParameterSet(seed));
    }

    private void Warn(string message)
    {
        warnings.Add(message);
        if (options.Cluster is not { Rank: > 0 })
            host.Warn(message);
    }
}
