using UncleVal.Models;

namespace UncleVal.Calibration;

/// <summary>Refuses options that are out of range, or that would silently do nothing.</summary>
internal static class OptionChecks
{
    /// <summary>A checked copy that shares no list with the original.</summary>
    public static UncleCalibrateOptions Checked(this UncleCalibrateOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        UncleCalibrateOptions o = options with
        {
            HiddenSizes = options.HiddenSizes?.ToArray(),
            Features = options.Features?.ToArray(),
            ExtraFeatures = [.. options.ExtraFeatures],
            TrackedLosses = [.. options.TrackedLosses.Distinct()],
            Cuts = options.Cuts with
            {
                Bands = options.Cuts.Bands?.ToArray(),
                ExcludedVisits = [.. options.Cuts.ExcludedVisits],
            },
        };
        if (o.WarmStart?.Trained.Spec is { } start)
            o = ContinuingFrom(start, o);

        CheckModel(o);
        o.ClassicThresholds.Validate();
        Require(Enum.IsDefined(o.Loss) && o.TrackedLosses.All(Enum.IsDefined), "That is not a loss.");
        Require(
            Enum.IsDefined(o.Schedule) && Enum.IsDefined(o.VariabilityFilter),
            "That is not a schedule or not a variability filter."
        );
        Require(
            o.Softening is null || (o.Softening > 0 && double.IsFinite(o.Softening.Value)),
            "The softening must be positive."
        );
        Require(
            o.Softening is null || o.TrackedLosses.Append(o.Loss).Any(loss => loss != LossType.MarginalLikelihood),
            "Only a classic loss takes a softening."
        );
        Require(
            !o.TrainOnMeasuredFlux || o.Loss != LossType.MarginalLikelihood,
            "Only a classic loss trains on the measured flux."
        );
        Require(o.Penalty >= 0 && double.IsFinite(o.Penalty), "The penalty must not be negative.");
        Require(o.EpochsPerCurve is null or >= 3, "At least 3 epochs must be drawn from each curve.");
        Require(
            o.MaxMeasurements is >= 1000 and <= 500_000_000,
            "The measurements held in memory must number from 1,000 to 500 million."
        );
        Require(
            o.LearningRate is null || (o.LearningRate > 0 && double.IsFinite(o.LearningRate.Value)),
            "The learning rate must be positive."
        );
        Require(
            o is { BatchSize: null or > 0, MaxSteps: null or > 0, ValidationInterval: null or > 0 },
            "The batch size and the steps must be positive."
        );
        Require(
            o is { PlateauPatience: >= 0, PlateauCooldown: >= 0, EarlyStoppingPatience: null or >= 0 },
            "A patience or cooldown must not be negative."
        );
        Require(!o.Resume || o.CheckpointPath is not null, "Resuming needs a checkpoint path.");
        Require(!(o.Cuts.MinColor >= o.Cuts.MaxColor), "The lowest colour must be below the highest.");
        Require(
            o.Cuts is { MinColor: not double.NaN, MaxColor: not double.NaN, MaxMagnitude: not double.NaN },
            "A cut must not be NaN."
        );
        Require(o.Cuts.Bands is not [], "Name at least one band to train on.");
        Require(
            new[] { o.OutputColumnName, o.UColumnName, o.CorrectedFluxColumnName }.Distinct().Count() == 3,
            "The output columns need different names."
        );
        return o;
    }

    private static UncleCalibrateOptions ContinuingFrom(ModelSpec start, UncleCalibrateOptions o)
    {
        Require(
            (o.ModelType == ModelType.Default || o.ModelType == start.Type)
                && (start.FluxShift || !o.FluxShift)
                && o.HiddenSizes?.SequenceEqual(start.HiddenSizes) != false
                && o is { Features: null, ExtraFeatures: [] },
            $"A warm start keeps its model's type ({start.Type}), layers, flux shift and features. "
                + "Leave those options unset."
        );
        return o with { ModelType = start.Type, FluxShift = start.FluxShift };
    }

    private static void CheckModel(UncleCalibrateOptions o)
    {
        var form = ModelForm.Of(o.ModelType);
        ModelSpec.CheckLayers(o.HiddenSizes ?? []);
        Require(o.Dropout is >= 0 and < 1, "The dropout must be at least 0 and below 1.");
        Require(
            form.HiddenSizes is not null || o is { HiddenSizes: null, Dropout: 0 },
            $"The {o.ModelType} model has no hidden layers to size or drop out."
        );
        Require(
            form.UsesFeatures || o is { Features: null, ExtraFeatures: [] },
            $"The {o.ModelType} model takes no features."
        );
        Require(form.CanShiftFlux || !o.FluxShift, $"The {o.ModelType} model has no flux shift.");
        Require(o.FluxCut > 0 && double.IsFinite(o.FluxCut), "The flux cut must be positive.");
    }

    private static void Require(bool condition, string message)
    {
        if (!condition)
            throw new ArgumentException(message);
    }
}
