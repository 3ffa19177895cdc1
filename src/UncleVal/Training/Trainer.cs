using System.Numerics.Tensors;
using TorchSharp;
using TorchSharp.Modules;
using UncleVal.Training.LibTorch;
using UncleVal.Training.Losses;
using static TorchSharp.torch;
using Tensor = TorchSharp.torch.Tensor;

namespace UncleVal.Training;

/// <summary>
/// Adam in TorchSharp, with validation, early stopping and checkpoints. All parameters are one flat tensor. In a
/// cluster every rank holds the same weights and computes the gradient of its share of each step.
/// </summary>
internal sealed class Trainer : IDisposable
{
    private readonly TrainingPlan plan;
    private readonly TrainingState state;
    private readonly TorchFormula formula;
    private readonly Batches batches;
    private readonly Validator validator;
    private readonly Loss loss;
    private readonly LossSettings settings;
    private readonly Parameter weights;
    private readonly AdamOptimizer adam;
    private readonly Generator dropout = new();
    private readonly TensorBoardLog? log;

    private Trainer(TrainingPlan plan, Device device)
    {
        this.plan = plan;
        formula = new TorchFormula(plan.Model);
        loss = Loss.Of(plan.Loss.Type);
        state = Checkpoint.Resume(plan) ?? new TrainingState { Weights = plan.Model.Parameters.Flatten() };
        settings = new LossSettings(plan.Likelihood, plan.Loss.Softening);
        float[][] columns = formula.FixedInputs(plan.Training, plan.Loss.TrainOnMeasuredFlux);
        batches = new Batches(plan.Training, columns, plan.BatchSize, plan.Loss.FixedLength, plan.Seed);
        validator = new Validator(plan, formula);

        weights = new Parameter(Tensors.From(state.Weights, device, state.Weights.Length));
        adam = new AdamOptimizer(weights);
        if (state.Step > 0)
        {
            adam.FirstMoment.copy_(Tensors.From(state.FirstMoment, device, state.Weights.Length));
            adam.SecondMoment.copy_(Tensors.From(state.SecondMoment, device, state.Weights.Length));
        }
        if (IsFirstRank && plan.Run.TensorBoardDirectory is { } directory)
            log = new TensorBoardLog(directory, firstStep: state.History.Count == 0 ? 0 : state.Step + 1);
    }

    private Cluster? Cluster => plan.Run.Cluster;

    private bool IsFirstRank => Cluster is not { Rank: > 0 };

    public static TrainingState Run(TrainingPlan plan, Device device)
    {
        using var threads = new TorchThreads(plan.Model.Parameters.Count, plan.Run.Cluster);
        using DisposeScope scope = NewDisposeScope();
        using IDisposable gradients = enable_grad();
        using var trainer = new Trainer(plan, device);
        return trainer.Train();
    }

    public void Dispose()
    {
        log?.Dispose();
        dropout.Dispose();
    }

    private TrainingState Train()
    {
        if (state.History.Count == 0)
            Validate(double.NaN, double.NaN, double.NaN);

        int maxSteps = plan.MaxSteps;
        int interval = plan.ValidationInterval;
        int patience = plan.EarlyStoppingPatience;
        (double Loss, double Norm, int Steps) since = default;
        while (state.Step < maxSteps)
        {
            if (patience > 0 && state.ValidationsSinceBest >= patience)
                return Ended(TrainingEnd.StoppedEarly);

            double rate = state.LearningRate(plan.Adam.Schedule, plan.LearningRate, maxSteps);
            if (Step(rate) is not (double value, double norm))
                return Ended(TrainingEnd.Interrupted);
            since = (since.Loss + value, since.Norm + norm, since.Steps + 1);
            if (++state.Step % interval == 0 || state.Step == maxSteps)
            {
                Validate(rate, since.Loss / since.Steps, since.Norm / since.Steps);
                since = default;
            }
            plan.Run.Progress?.Report(new WorkProgress("Training", state.Step, maxSteps) { Unit = "steps" });
        }
        return Ended(TrainingEnd.Completed);
    }

    private TrainingState Ended(TrainingEnd end)
    {
        state.End = end;
        return state;
    }

    /// <summary>The loss and the gradient's norm, or null if any rank has been told to stop.</summary>
    private (double Loss, double Norm)? Step(double rate)
    {
        using DisposeScope scope = NewDisposeScope();
        int rank = Cluster?.Rank ?? 0;
        int size = Cluster?.Size ?? 1;
        var share = loss.IsPooled
            ? batches.Get(((long)state.Step * size) + rank, weights.device)
            : batches.Get(state.Step, weights.device, rank, size);

        // One sum over the ranks carries the gradient, the loss, the weight of each rank's share and whether it was
        // cancelled.
        int count = state.Weights.Length;
        int lossSlot = count;
        int weightSlot = count + 1;
        int stopSlot = count + 2;
        double[] sums = new double[stopSlot + 1];
        if (share is (LossBatch batch, Tensor inputs))
        {
            dropout.manual_seed(Batches.Derive(plan.Seed, ((long)state.Step * size) + rank));
            (Tensor u, Tensor? shift) = formula.Forward(weights, inputs, dropout);
            Tensor value = loss.Compute(batch, u, shift, settings);
            if (plan.Loss.Penalty > 0)
                value = value.Plus(loss.Penalty(batch, u, shift) * tensor((float)plan.Loss.Penalty, device: u.device));
            TensorPrimitives.ConvertChecked<float, double>(Tensors.Values(autograd.grad([value], [weights])[0]), sums);
            sums[lossSlot] = value.Value();
            sums[weightSlot] = 1;
            RequireFinite(sums.Sum(), Tensors.Values(u));
            TensorPrimitives.Multiply(sums, batch.Err.Length - batch.CurveCount, sums);
        }
        sums[stopSlot] = plan.Run.Cancellation.IsCancellationRequested ? 1 : 0;
        Cluster?.Sum(sums);
        if (sums[stopSlot] > 0)
            return null;

        float[] gradient = new float[count];
        TensorPrimitives.Divide(sums, sums[weightSlot], sums);
        TensorPrimitives.ConvertTruncating<double, float>(sums.AsSpan(0, count), gradient);
        adam.Step(Tensors.From(gradient, weights.device, count), state.Step + 1, rate);
        return (sums[lossSlot], TensorPrimitives.Norm<double>(sums.AsSpan(0, count)));
    }

    private void Validate(double rate, double trainingLoss, double gradientNorm)
    {
        (TrainingPoint point, float[] u) = validator.Run(weights, settings);
        RequireFinite(point.ValidationLoss, u);
        point.Step = state.Step;
        point.LearningRate = rate;
        point.TrainingLoss = trainingLoss;
        point.GradientNorm = gradientNorm;
        state.Weights = Tensors.Values(weights);
        state.FirstMoment = Tensors.Values(adam.FirstMoment);
        state.SecondMoment = Tensors.Values(adam.SecondMoment);
        state.Record(point, plan.Adam.PlateauPatience, plan.Adam.PlateauCooldown);

        log?.Write(point, u);
        if (IsFirstRank && plan.Run.CheckpointPath is { } path)
            Checkpoint.Write(path, plan.Fingerprint, state);
    }

    private void RequireFinite(double value, float[] u)
    {
        if (double.IsFinite(value))
            return;
        string cause;
        if (state.Step == 0)
        {
            cause =
                "even before any step, so the data holds fluxes or errors too extreme for this loss. "
                + "Check their units, or use another loss";
        }
        else if (u.All(factor => factor is > 1e-6f and < 1e6f))
        {
            cause = "because some residuals are too large for this loss. Set a softening, or lower the learning rate";
        }
        else
        {
            cause = $"because u has diverged to zero or infinity. Lower the learning rate, now {plan.LearningRate:G3}";
        }
        throw new UncleValException(
            $"Training stopped: the loss or its gradient is NaN or infinite at step {state.Step}, {cause}."
        );
    }
}
