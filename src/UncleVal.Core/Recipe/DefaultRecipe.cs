using System.Numerics.Tensors;
using UncleVal.Fitting;
using UncleVal.Models;
using UncleVal.Photometry;
using UncleVal.Statistics;
using UncleVal.Visits;

namespace UncleVal.Recipe;

/// <summary>The curves that the default recipe works on.</summary>
/// <param name="Training">Constant stars to fit.</param>
/// <param name="Validation">Other constant stars.</param>
/// <param name="Unfiltered">The validation objects' curves, with those that the variability filter removed.</param>
internal sealed record RecipeData(CurveSet Training, CurveSet Validation, IReadOnlyList<LightCurve> Unfiltered)
{
    /// <summary>
    /// The constant stars that the chosen model is fitted to in the end, or null to keep it as it is.
    /// </summary>
    public IReadOnlyList<LightCurve>? Final { get; init; }

    /// <summary>Whether to learn error scales for single visits.</summary>
    public bool ScalesVisits { get; init; }

    /// <summary>All the objects of the last fit, where those in memory are only a sample of them.</summary>
    public ICurveSource? Catalog { get; init; }
}

/// <summary>One of the models that the recipe compares.</summary>
/// <param name="Name">What it is, in words.</param>
/// <param name="Errors">The model.</param>
/// <param name="Scores">How it does on the validation objects.</param>
internal sealed record Candidate(string Name, FittedErrors Errors, ValidationScores Scores);

/// <summary>The models that were compared, from the reported errors to the fullest, and what came of it.</summary>
/// <param name="Candidates">The models, as they were fitted to the training objects.</param>
/// <param name="Kept">The one that was chosen.</param>
/// <param name="Errors">That model after its last fit.</param>
internal sealed record RecipeResult(IReadOnlyList<Candidate> Candidates, Candidate Kept, FittedErrors Errors);

/// <summary>
/// Trains a model's network on some curves with its linear term held still, and returns the trained model.
/// </summary>
internal delegate Model NetworkTrainer(Model start, CurveLikelihood likelihood, CurveSet training, CurveSet validation);

/// <summary>
/// How the default model is chosen. The <see cref="NoiseFit"/> passes through candidates of growing freedom: the
/// reported errors, a scale and a floor, the terms that the evidence admits, and visit scales. A network may follow.
/// The fullest is kept, unless a simpler one does clearly better on objects that none of them has seen, and is then
/// fitted again to all the objects.
/// </summary>
internal sealed class DefaultRecipe(RecipeData data, CancellationToken cancellation)
{
    private const string Plain = "a scale and a floor";
    private const string WithFeatures = "with the features";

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
        List<Candidate> candidates = [Score("the reported errors", new FittedErrors(LinearTerm.Unity.ApplyTo(linear)))];
        VisitIndex? visits = data.ScalesVisits ? VisitFinder.Find(data.Training.Curves) : null;
        var fit = new NoiseFit(linear, data.Training.Curves)
        {
            Visits = visits,
            Catalog = data.Final is null ? data.Catalog : null,
            Cancellation = cancellation,

            // The first round has only a scale and a floor, and the second no visit scales yet.
            AfterLaw = (round, law) =>
            {
                if (round == 1 || (round == 2 && visits is not null))
                    candidates.Add(Score(round == 1 ? Plain : WithFeatures, new FittedErrors(law())));
            },
        };
        FittedErrors fitted = fit.Run();
        if (fitted.Visits is null)
            candidates.RemoveAll(candidate => candidate.Name == WithFeatures);
        candidates.Add(Score(fitted.Visits is null ? WithFeatures : "with visit scales", fitted));
        if (trainNetwork is not null && AddNetwork(fit, fitted, start, trainNetwork) is { } networked)
            candidates.Add(Score("with a network", networked));

        Candidate kept = Choose(candidates);

        // A run that was stopped while its network trained ends with the best model so far.
        bool fitsAgain = data.Final is not null && kept != candidates[0] && !cancellation.IsCancellationRequested;
        return new RecipeResult(candidates, kept, fitsAgain ? FitAgain(kept, data.Final!) : kept.Errors);
    }

    /// <summary>The last of the candidates, unless an earlier one is significantly better.</summary>
    public static Candidate Choose(IReadOnlyList<Candidate> candidates)
    {
        Candidate kept = candidates[^1];
        foreach (Candidate simpler in candidates.Reverse())
        {
            Estimate gain = simpler.Scores.FairGainOver(kept.Scores);
            if (gain.Significance > SimplerSignificance && gain.Value > MinGain)
                kept = simpler;
        }
        return kept;
    }

    private FittedErrors FitAgain(Candidate kept, IReadOnlyList<LightCurve> curves) =>
        new NoiseFit(kept.Errors.Model, curves)
        {
            First = LinearTerm.Of(kept.Errors.Model).With(Coefficient.Plain(kept.Errors.Model.Spec)),
            ChoosesTerms = kept.Name != Plain,
            Visits = kept.Errors.Visits is null ? null : VisitFinder.Find(curves),
            Catalog = data.Catalog,
            Cancellation = cancellation,
        }.Run();

    /// <summary>Null unless the network improves the likelihood of the validation curves by more than chance.</summary>
    private FittedErrors? AddNetwork(NoiseFit fit, FittedErrors before, Model start, NetworkTrainer trainNetwork)
    {
        CurveSet training = data.Training.WithErrors(fit.ScaledErrors);
        CurveSet validation = data.Validation.WithScales(before.VisitScalesOf);
        var likelihood = CurveLikelihood.Matching(training, training.Sigma(before.Model));

        // Fits a model's law again, given its network.
        Model Settled(Model model)
        {
            var law = new LawFit(model, LinearTerm.Of(model), training.Curves);
            law.Settle(fit.Votes!, fit.ScaledErrors, choosesTerms: false);
            return law.Finish(fit.Votes!, fit.ScaledErrors);
        }

        bool isTrainedAlready = start.Spec.OutputRanges.Count > 0 && start.Spec.HiddenSizes.Count > 0;
        Model first = isTrainedAlready ? Settled(start) : LinearTerm.Of(before.Model).ApplyTo(start);
        Model trained = trainNetwork(first, likelihood, training, validation);
        if (trained.Spec.HiddenSizes.Count == 0)
            return null;

        double[] falls = likelihood.Losses(validation, validation.Sigma(before.Model));
        TensorPrimitives.Subtract<double>(falls, likelihood.Losses(validation, validation.Sigma(trained)), falls);
        Estimate gain = Estimate.Mean([.. falls.Zip(validation.Curves, (fall, curve) => (fall, curve.Count))]);
        return gain.Significance > NetworkSignificance ? new(Settled(trained), before.Visits) : null;
    }

    private Candidate Score(string name, FittedErrors errors) =>
        new(name, errors, new ValidationScores(data.Unfiltered, errors.Sigma));
}
