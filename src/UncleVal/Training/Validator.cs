using UncleVal.Fitting;
using UncleVal.Training.LibTorch;
using UncleVal.Training.Losses;
using static TorchSharp.torch;

namespace UncleVal.Training;

/// <summary>Computes the losses on the same validation batches each time. Ranks share out the batches.</summary>
internal sealed class Validator
{
    /// <summary>
    /// A large network validates on no more than this, or validation would take longer than training.
    /// </summary>
    private const double MaxMultiplications = 1e10;

    private readonly TrainingPlan plan;
    private readonly TorchFormula formula;
    private readonly (LossType Type, Loss Loss, Batches Batches, int Count)[] losses;

    public Validator(TrainingPlan plan, TorchFormula formula)
    {
        this.plan = plan;
        this.formula = formula;
        CurveSet curves = plan.Validation.Curves.Count > 0 ? plan.Validation : plan.Training;
        float[][] columns = formula.FixedInputs(curves, plan.Loss.TrainOnMeasuredFlux);
        losses =
        [
            .. plan
                .Loss.Tracked.Prepend(plan.Loss.Type)
                .Select(type =>
                {
                    var loss = Loss.Of(type);
                    int? length = plan.Loss.FixedLength ?? (loss.NeedsFixedLength ? LossChoice.ClassicEpochs : null);
                    var batches = new Batches(curves, columns, plan.BatchSize, length, plan.Seed);
                    double cost =
                        (double)plan.Model.Parameters.Count
                        * plan.BatchSize
                        * (length ?? (curves.Measurements / curves.Curves.Count));
                    return (
                        type,
                        loss,
                        batches,
                        (int)Math.Min(batches.PerEpoch, Math.Ceiling(MaxMultiplications / cost))
                    );
                }),
        ];
    }

    /// <summary>
    /// A point with the losses filled in, and u for this rank's first batch. A loss that no curve is long enough for is
    /// NaN.
    /// </summary>
    public (TrainingPoint Point, float[] U) Run(Tensor weights, LossSettings settings)
    {
        using IDisposable noGradients = no_grad();
        Cluster? cluster = plan.Run.Cluster;
        double[] values = new double[losses.Length];
        float[]? firstU = null;
        foreach ((int index, (_, Loss loss, Batches batches, int count)) in losses.Index())
        {
            for (int number = cluster?.Rank ?? 0; number < count; number += cluster?.Size ?? 1)
            {
                using var scope = NewDisposeScope();
                (LossBatch batch, Tensor inputs) = batches.Get(number, weights.device)!.Value;
                (Tensor u, Tensor? shift) = formula.Forward(weights, inputs, dropout: null);
                values[index] += loss.Compute(batch, u, shift, settings).Value();
                if (index == 0 && plan.Loss.Penalty > 0)
                    values[index] += plan.Loss.Penalty * loss.Penalty(batch, u, shift).Value();
                firstU ??= Tensors.Values(u);
            }
        }

        cluster?.Sum(values);
        double[] means = [.. values.Select((sum, index) => sum / losses[index].Count)];
        var tracked = losses.Zip(means).Skip(1).ToDictionary(pair => pair.First.Type, pair => pair.Second);
        return (new TrainingPoint { ValidationLoss = means[0], TrackedLosses = tracked }, firstU ?? []);
    }
}
