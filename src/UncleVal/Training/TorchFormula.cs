using System.Diagnostics;
using UncleVal.Expressions;
using UncleVal.Fitting;
using UncleVal.Models;
using UncleVal.Training.LibTorch;
using static TorchSharp.torch;

namespace UncleVal.Training;

/// <summary>
/// A model's formula in TorchSharp. Only what depends on the parameters is evaluated here; the rest, scaling included,
/// is computed once and comes in as <see cref="FixedInputs"/>. Tensors are [width, measurements], so a column is
/// contiguous.
/// </summary>
internal sealed class TorchFormula
{
    private readonly Model model;
    private readonly List<Expr> fixedInputs = [];

    public TorchFormula(Model model)
    {
        this.model = model;
        HashSet<Expr> visited = [];
        Visit(model.Formula.U);
        if (model.Formula.Shift is { } shift)
            Visit(shift);

        void Visit(Expr formula)
        {
            if (!visited.Add(formula) || formula.Op == Op.Constant)
                return;
            if (!formula.IsTrainable)
                fixedInputs.Add(formula);
            else
                formula.Args.ToList().ForEach(Visit);
        }
    }

    /// <summary>The columns that <see cref="Forward"/> takes, for every measurement.</summary>
    public float[][] FixedInputs(CurveSet curves, bool measuredFlux) =>
        measuredFlux ? curves.Score([.. fixedInputs]) : curves.Evaluate([.. fixedInputs]);

    /// <summary>u and s, each in one dimension. Call it inside a dispose scope.</summary>
    /// <param name="weights">The parameters, flattened.</param>
    /// <param name="inputs">The columns of <see cref="FixedInputs"/>, as rows.</param>
    /// <param name="dropout">The source of dropout masks in training, null in validation.</param>
    public (Tensor U, Tensor? Shift) Forward(Tensor weights, Tensor inputs, Generator? dropout)
    {
        Dictionary<Expr, Tensor> values = [];
        int row = 0;
        foreach (Expr input in fixedInputs)
            values[input] = inputs.narrow(0, (row += input.Width) - input.Width, input.Width);

        Dictionary<Parameter, Tensor> parameters = model
            .Parameters.All.Zip(
                weights.split([.. model.Parameters.All.Select(parameter => (long)parameter.Values.Length)])
            )
            .ToDictionary(pair => pair.First, pair => pair.Second);
        return (Output(model.Formula.U), model.Formula.Shift is { } shift ? Output(shift) : null);

        Tensor Output(Expr formula) => Evaluate(formula).view(-1).expand(inputs.shape[1]);

        Tensor Evaluate(Expr formula)
        {
            if (values.TryGetValue(formula, out Tensor? known))
                return known;
            Tensor[] x = [.. formula.Args.Select(Evaluate)];
            return values[formula] = formula.Op switch
            {
                Op.Constant => Tensors.From(formula.Values, weights.device, formula.Width, 1),
                Op.Parameter => parameters[formula.Weights!].view(-1, 1),
                Op.Dense => Dense(formula, x[0], parameters),
                Op.Dropout => dropout is null ? x[0] : Dropout(x[0], formula.Values[0], dropout),
                Op.Concat => cat([.. x.Select(part => part.expand(-1, inputs.shape[1]))], 0),
                Op.Column => x[0].narrow(0, formula.Index, 1),
                _ => Elementwise(formula.Op, x),
            };
        }
    }

    private static Tensor Dense(Expr layer, Tensor input, Dictionary<Parameter, Tensor> parameters)
    {
        Tensor matrix = parameters[layer.Weights!].view(layer.Width, -1);
        Tensor output = layer.Bias is null ? matrix.mm(input) : parameters[layer.Bias].view(-1, 1).addmm(matrix, input);
        return layer.Hardswish ? output.hardswish() : output;
    }

    private static Tensor Dropout(Tensor input, float rate, Generator generator)
    {
        using TorchSharp.Scalar keep = 1 - rate;
        return input
            * Tensors.To(Tensors.Empty(input.shape).bernoulli_(1.0 - rate, generator).div_(keep), input.device);
    }

    private static Tensor Elementwise(Op op, Tensor[] x) =>
        op switch
        {
            Op.Add => x[0].Plus(x[1]),
            Op.Subtract => x[0] - x[1],
            Op.Multiply => x[0] * x[1],
            Op.Divide => x[0] / x[1],
            Op.MultiplyAdd => (x[0] * x[1]).Plus(x[2]),
            Op.Max => maximum(x[0], x[1]),
            Op.Clamp => minimum(maximum(x[0], x[1]), x[2]),
            Op.Exp => x[0].exp(),
            Op.Log => x[0].log(),
            Op.Sqrt => x[0].sqrt(),
            Op.Abs => x[0].abs(),
            Op.Asinh => x[0].asinh(),
            Op.Softplus => x[0].logaddexp(zeros_like(x[0])),
            Op.Gelu => x[0].gelu(),
            _ => throw new UnreachableException($"{op} has no gradient."),
        };
}
