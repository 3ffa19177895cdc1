using System.Numerics.Tensors;
using UncleVal.Fitting;
using UncleVal.Models;
using UncleVal.Photometry;
using UncleVal.Visits;

namespace UncleVal.Recipe;

/// <summary>The curves that the default recipe works on.</summary>
/// <param name="Training">Constant stars to fit.</param>
/// <param name="Validation">Other constant stars.</param>
/// <param name="Unfiltered">The validation objects' curves, with those that the variability filter removed.</param>
internal sealed record RecipeData(CurveSet Training, CurveSet Validation, IReadOnlyList<LightCurve> Unfiltered)
{
    /// <summary>The curves of training objects that the variability filter removed.</summary>
    public IReadOnlyList<LightCurve> Rejected { get; init; } = [];

    /// <summary>The visits to learn scales for, or null for none.</summary>
    public VisitIndex? Visits { get; init; }

    /// <summary>All the training objects, where <see cref="Training"/> is only a sample of them.</summary>
    public ICurveSource? Catalog { get; init; }
}

/// <summary>One of the models that the recipe compares.</summary>
/// <param name="Name">What it is, in words.</param>
/// <param name="Errors">The model.</param>
/// <param name="Scores">How it does on the validation objects.</param>
internal sealed record Candidate(string Name, FittedErrors Errors, ValidationScores Scores);

/// <summary>
/// The models that were compared, from the reported errors to the fullest, and the one that was kept.
/// </summary>
internal sealed record RecipeResult(IReadOnlyList<Candidate> Candidates, Candidate Kept);

/// <summary>
/// Trains a model's network on some curves with its linear term held still, and returns the trained model.
/// </summary>
internal delegate Model NetworkTrainer(Model start, NoiseModel noise, CurveSet training, CurveSet validation);

/// <summary>
/// How the default model is fitted. Each step gives a candidate with more freedom than the one before: the reported
/// errors, a scale and a floor, the terms that the evidence admits, visit scales, and a network. The fullest is kept,
/// unless a simpler one does clearly better on objects that none of them has seen.
/// </summary>
internal sealed class DefaultRecipe(RecipeData data, CancellationToken cancellation)
{
    /// <summary>
    /// A network must gain this many standard errors. The best of many validations gains by luck alone.
    /// </summary>
    private const double NetworkSignificance = 1.5;

    /// <summary>
    /// A simpler model must win by this many standard errors. Each step has already guarded against overfitting on far
    /// more data than the validation objects are.
    /// </summary>
    private const double SimplerSignificance = 2;

    /// <summary>
    /// And by this many nats. A model sees each measurement's own flux when it is scored, and a wrong one can win about
    /// half as much by that alone.
    /// </summary>
    private const double MinGain = 0.004;

    /// <param name="start">
    /// A model of <see cref="ScaleAndFloorForm"/>: the features, and the first weights of any network.
    /// </param>
    /// <param name="trainNetwork">Null to do without a network.</param>
    public RecipeResult Run(Model start, NetworkTrainer? trainNetwork = null)
    {
        var linear = new Model(start.Spec with { HiddenSizes = [], ExtraBasis = [], OutputRanges = [] }, new(seed: 0));
        var fit = new LinearFit(linear, data.Training);
        Step plain = FitPlain(fit, linear, data.Training);
        Step selected = SelectTerms(fit, plain);
        Step? scaled = AddVisitScales(selected);
        Step? networked = trainNetwork is null ? null : AddNetwork(scaled ?? selected, start, trainNetwork);

        Candidate reported = Score("the reported errors", new FittedErrors(LinearTerm.Unity.ApplyTo(linear)));
        Candidate[] candidates =
        [
            reported,
            .. new[] { plain, selected, scaled, networked }.OfType<Step>().Select(Finish),
        ];
        return new RecipeResult(candidates, Choose(candidates));
    }

    /// <summary>Only a scale and a floor, with visit scales: quick, and good enough to weigh measurements by.</summary>
    /// <param name="linear">A default model without hidden layers.</param>
    /// <param name="fewer">The curves that the scale and the floor are fitted to.</param>
    /// <param name="all">The curves that the visit scales are fitted to.</param>
    /// <param name="index">Their visits, if any are known.</param>
    public static FittedErrors RunQuickly(
        Model linear,
        CurveSet fewer,
        IReadOnlyList<LightCurve> all,
        VisitIndex? index
    )
    {
        Model model = FitPlain(new LinearFit(linear, fewer), linear, fewer).Model;
        VisitScaleFit? visits = index is null ? null : VisitScaleFit.Run(new FittedErrors(model), index, all);
        model = WidthCalibration.Run(model, fewer.Curves, [], visits is null ? null : visits.HeldOutScalesOf);
        return new FittedErrors(model, visits?.Errors.Visits);
    }

    /// <summary>The last of the candidates, unless an earlier one is significantly better.</summary>
    public static Candidate Choose(IReadOnlyList<Candidate> candidates)
    {
        Candidate kept = candidates[^1];
        foreach (Candidate simpler in candidates.Reverse())
        {
            Gain gain = simpler.Scores.FairGainOver(kept.Scores);
            if (gain.Significance > SimplerSignificance && gain.Value > MinGain)
                kept = simpler;
        }
        return kept;
    }

    private static double[] LossesOf(Model model, CurveSet curves, NoiseModel noise)
    {
        float[] sigma = curves.Evaluate(model.Formula.U)[0];
        TensorPrimitives.Multiply(sigma, curves.Err, sigma);
        float[] unusedGradient = new float[sigma.Length];
        double[] unusedShapeGradient = new double[NoiseModel.ShapeCount];
        double[] losses = new double[curves.Curves.Count];
        for (int c = 0; c < losses.Length; c++)
        {
            Range range = curves.RangeOf(c);
            losses[c] = noise.Loss(
                curves.Residual.AsSpan(range),
                sigma.AsSpan(range),
                curves.Brightness(c),
                unusedGradient.AsSpan(range),
                unusedShapeGradient
            );
        }
        return losses;
    }

    private static Step FitPlain(LinearFit fit, Model linear, CurveSet curves)
    {
        LinearTerm guess = FirstGuess.Of(linear.Spec, curves.Curves, quantile: 0.5);
        LinearSolution solution = fit.Solve(new LinearSolution(guess, NoiseModel.Typical));
        return new Step("a scale and a floor", solution.Term.ApplyTo(linear), solution, curves);
    }

    private Step SelectTerms(LinearFit fit, Step plain)
    {
        LinearSolution solution = LinearSearch.Run(fit, plain.Solution, cancellation);
        return new Step("with the features", solution.Term.ApplyTo(plain.Model), solution, data.Training);
    }

    /// <summary>
    /// The scales come after the features, which so keep whatever the seeing explains, for visits that the model does
    /// not know. The terms are then chosen again, since the scales have taken much of the noise away.
    /// </summary>
    private Step? AddVisitScales(Step before)
    {
        if (data.Visits is null)
            return null;
        var errors = new FittedErrors(before.Model);
        if (VisitScaleFit.Run(errors, data.Visits, data.Training.Curves, data.Catalog) is not { } visits)
            return null;

        CurveSet training = data.Training.WithScales(visits.HeldOutScalesOf);
        LinearSolution solution = LinearSearch
            .Refine(new LinearFit(before.Model, training), before.Solution, cancellation)
            .Solution;
        return new Step("with visit scales", solution.Term.ApplyTo(before.Model), solution, training, visits);
    }

    /// <summary>Null unless the network improves the likelihood of the validation curves by more than chance.</summary>
    private Step? AddNetwork(Step before, Model start, NetworkTrainer trainNetwork)
    {
        NoiseModel noise = before.Solution.Noise;
        CurveSet validation = before.Visits is { } visits
            ? data.Validation.WithScales(visits.HeldOutScalesOf)
            : data.Validation;
        bool isTrainedAlready = start.Spec.OutputRanges.Count > 0 && start.Spec.HiddenSizes.Count > 0;
        Model first = isTrainedAlready ? Resolve(start) : before.Solution.Term.ApplyTo(start);
        Model trained = trainNetwork(first, noise, before.Training, validation);
        if (trained.Spec.HiddenSizes.Count == 0)
            return null;

        var falls = LossesOf(before.Model, validation, noise)
            .Zip(LossesOf(trained, validation, noise), (a, b) => a - b);
        Gain gain = Gain.Of(falls, [.. validation.Curves.Select(curve => curve.Count)]);
        return gain.Significance > NetworkSignificance
            ? before with
            {
                Name = "with a network",
                Model = Resolve(trained),
            }
            : null;

        // Solves a model's linear term again, given its network.
        Model Resolve(Model model)
        {
            var solution = new LinearSolution(LinearTerm.Of(model), noise);
            return new LinearFit(model, before.Training).Solve(solution).Term.ApplyTo(model);
        }
    }

    private Candidate Finish(Step step)
    {
        Func<LightCurve, float[]>? scalesOf = step.Visits is null ? null : step.Visits.HeldOutScalesOf;
        Model calibrated = WidthCalibration.Run(step.Model, data.Training.Curves, data.Rejected, scalesOf);
        return Score(
            step.Name,
            new FittedErrors(OutputRanges.Apply(calibrated, data.Training), step.Visits?.Errors.Visits)
        );
    }

    private Candidate Score(string name, FittedErrors errors) =>
        new(name, errors, new ValidationScores(data.Unfiltered, errors.Sigma));

    /// <summary>What a step hands to the next.</summary>
    /// <param name="Name">What it added, in words.</param>
    /// <param name="Model">The model, before its widths are calibrated.</param>
    /// <param name="Solution">Its linear term, and the shape of the noise.</param>
    /// <param name="Training">The training curves, with any visit scales in their errors.</param>
    /// <param name="Visits">Those scales.</param>
    private sealed record Step(
        string Name,
        Model Model,
        LinearSolution Solution,
        CurveSet Training,
        VisitScaleFit? Visits = null
    );
}
