using System.CommandLine;
using UncleVal.Cli.Text;
using static UncleVal.Cli.Arguments.OptionSetters;

namespace UncleVal.Cli.Arguments;

/// <summary>The options that choose the model, the loss and the optimiser's settings.</summary>
internal static class RecipeArguments
{
    public static OptionSetters AddTo(Command command)
    {
        var setters = new OptionSetters(command);
        AddModel(setters);
        AddLoss(setters);
        AddSteps(setters);
        return setters;
    }

    private static void AddModel(OptionSetters s)
    {
        Option modelType = s.Add(
            "--model-type",
            "NAME",
            $"The function that gives u: {EnumNames.All<ModelType>()}.",
            (o, text) => o.ModelType = EnumNames.Parse<ModelType>(text)
        );
        modelType.CompletionSources.Add(EnumNames.Each<ModelType>());
        s.AddList(
            "--hidden-sizes",
            "N,...|none",
            "The widths of the hidden layers. With none, libtorch is not needed.",
            (o, sizes) => o.HiddenSizes = sizes is ["none"] ? [] : [.. sizes.Select(Integer)],
            "--hidden"
        );
        s.Add("--dropout", "X", "The share of hidden units dropped at each step.", (o, text) =>
            o.Dropout = Number(text)
        );
        s.AddSwitch(
            "--flux-shift",
            "Also learn s, which shifts the flux by s*u*err (constant, linear, mlp).",
            (o, on) => o.FluxShift = on
        );
        s.Add("--flux-cut", "NJY", "The first flux cut of the quadrature and polynomial models.", (o, text) =>
            o.FluxCut = Number(text)
        );
        s.AddList(
            "--features",
            "NAME,...",
            "The columns that the model reads, in place of the usual ones.",
            (o, names) => o.Features = names
        );
        s.AddList(
            "--extra-features",
            "NAME,...",
            "More columns for the model to read.",
            (o, names) => o.ExtraFeatures = names,
            "--feature"
        );
        s.AddSwitch("--hold-out", "Keep the test split unseen: do not end by fitting every object.", (o, on) =>
            o.HoldOut = on
        );
        s.AddSwitch("--no-visit-scales", "Learn no error scale for each visit.", (o, on) => o.VisitScales = !on);
    }

    private static void AddLoss(OptionSetters s)
    {
        Option loss = s.Add("--loss", "NAME", $"What to minimise: {EnumNames.All<LossType>()}.", (o, text) =>
        {
            // What a preset chose for its classic loss does not apply to the likelihood.
            o.Loss = EnumNames.Parse<LossType>(text);
            if (o.Loss == LossType.MarginalLikelihood)
            {
                o.Softening = null;
                o.Penalty = 0;
                o.TrainOnMeasuredFlux = false;
            }
        });
        loss.CompletionSources.Add(EnumNames.Each<LossType>());
        s.Add("--softening", "C|none", "Limit a classic loss's residuals to C*tanh(v/C).", (o, text) =>
            o.Softening = text == "none" ? null : Number(text)
        );
        s.Add("--penalty", "LAMBDA", "The weight of the Tikhonov penalty on u and s.", (o, text) =>
            o.Penalty = Number(text)
        );
        s.AddSwitch(
            "--train-on-measured-flux",
            "With a classic loss, show the model each measurement's flux, not its curve's median.",
            (o, on) => o.TrainOnMeasuredFlux = on
        );
        Option tracked = s.AddList(
            "--tracked-losses",
            "NAME,...",
            "More losses to compute at each validation.",
            (o, names) => o.TrackedLosses = [.. names.Select(EnumNames.Parse<LossType>)]
        );
        tracked.CompletionSources.Add(EnumNames.Each<LossType>());
    }

    private static void AddSteps(OptionSetters s)
    {
        var defaults = new UncleCalibrateOptions();
        s.Add(
            "--learning-rate",
            "X",
            "Adam's first learning rate.",
            (o, text) => o.LearningRate = Number(text),
            "--lr"
        );
        s.Add("--schedule", EnumNames.All<LearningRateSchedule>("|"), "How the rate falls.", (o, text) =>
            o.Schedule = EnumNames.Parse<LearningRateSchedule>(text)
        );
        s.Add(
            "--plateau-patience",
            "N",
            "The validations without improvement before the rate is reduced. "
                + $"The default is {defaults.PlateauPatience}.",
            (o, text) => o.PlateauPatience = Integer(text)
        );
        s.Add(
            "--plateau-cooldown",
            "N",
            $"The validations to wait after a reduction. The default is {defaults.PlateauCooldown}.",
            (o, text) => o.PlateauCooldown = Integer(text)
        );
        s.Add("--batch-size", "N", "The light curves in each step.", (o, text) => o.BatchSize = Integer(text));
        s.Add("--max-steps", "N", "The most steps to take.", (o, text) => o.MaxSteps = Integer(text), "--steps");
        s.Add("--validation-interval", "N", "The steps between validations and checkpoints.", (o, text) =>
            o.ValidationInterval = Integer(text)
        );
        s.Add(
            "--early-stopping-patience",
            "N",
            "Stop after this many validations without improvement; 0 never stops early.",
            (o, text) => o.EarlyStoppingPatience = Integer(text)
        );
        s.Add(
            "--max-measurements",
            "N",
            $"About how many measurements to train on. The default is {defaults.MaxMeasurements}.",
            (o, text) => o.MaxMeasurements = Integer(text)
        );
    }
}
