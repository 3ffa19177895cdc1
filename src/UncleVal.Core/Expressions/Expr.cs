namespace UncleVal.Expressions;

/// <summary>The operations of <see cref="Expr"/>. Those from <see cref="Add"/> on act element by element.</summary>
internal enum Op
{
    Input,
    Constant,
    Parameter,
    Concat,
    Column,
    Dense,
    Dropout,
    Add,
    Subtract,
    Multiply,
    Divide,
    MultiplyAdd,
    Max,
    Clamp,
    Equal,
    Fill,
    Exp,
    Log,
    Sqrt,
    Abs,
    Asinh,
    Softplus,
    Gelu,
}

/// <summary>
/// A formula over a batch of measurements, with <see cref="Width"/> values for each. A model is written once as such a
/// formula, and then trained by TorchSharp, scored by <see cref="VectorProgram"/> and exported to ONNX. An operand of
/// width 1 is repeated to the width of the others.
/// </summary>
internal sealed class Expr
{
    private readonly bool followsTrainable;

    private Expr(Op op, int width, params Expr[] args)
    {
        Op = op;
        Width = width;
        Args = args;
        followsTrainable = args.Any(arg => arg.IsTrainable);
    }

    public Op Op { get; }

    public int Width { get; }

    public IReadOnlyList<Expr> Args { get; }

    /// <summary>Whether the value changes during training. Whatever does not is computed once.</summary>
    public bool IsTrainable => followsTrainable || Op == Op.Dropout || Weights is { IsFrozen: false };

    /// <summary>An input's name.</summary>
    public string Name { get; private init; } = "";

    /// <summary>A constant's values, or a dropout's one rate.</summary>
    public float[] Values { get; private init; } = [];

    /// <summary>The column that <see cref="Op.Column"/> takes.</summary>
    public int Index { get; private init; }

    /// <summary>The one row of an <see cref="Op.Parameter"/>, or a dense layer's [outputs, inputs] matrix.</summary>
    public Parameter? Weights { get; private init; }

    public Parameter? Bias { get; private init; }

    /// <summary>
    /// Whether a dense layer ends in x·clamp(x/6 + 1/2, 0, 1), which is smooth enough and needs no exponential.
    /// </summary>
    public bool Hardswish { get; private init; }

    public Expr this[int column] => Width == 1 && column == 0 ? this : new(Op.Column, 1, this) { Index = column };

    public static implicit operator Expr(double value) => Constant([(float)value]);

    public static Expr operator +(Expr a, Expr b) => Elementwise(Op.Add, a, b);

    public static Expr operator -(Expr a, Expr b) => Elementwise(Op.Subtract, a, b);

    public static Expr operator *(Expr a, Expr b) => Elementwise(Op.Multiply, a, b);

    public static Expr operator /(Expr a, Expr b) => Elementwise(Op.Divide, a, b);

    public static Expr Input(string name) => new(Op.Input, 1) { Name = name };

    public static Expr Constant(float[] values) => new(Op.Constant, values.Length) { Values = values };

    public static Expr Of(Parameter row) => new(Op.Parameter, row.Values.Length) { Weights = row };

    public static Expr Concat(params Expr[] parts) =>
        parts.Length == 1 ? parts[0] : new(Op.Concat, parts.Sum(part => part.Width), parts);

    public Expr Dense(Parameter weights, Parameter? bias = null, bool hardswish = false) =>
        new(Op.Dense, weights.Rows, this)
        {
            Weights = weights,
            Bias = bias,
            Hardswish = hardswish,
        };

    /// <summary>Zeroes values at random in training, and does nothing in scoring.</summary>
    public Expr Dropout(double rate) => rate > 0 ? new(Op.Dropout, Width, this) { Values = [(float)rate] } : this;

    public Expr MultiplyAdd(Expr factor, Expr addend) => Elementwise(Op.MultiplyAdd, this, factor, addend);

    public Expr Max(Expr other) => Elementwise(Op.Max, this, other);

    public Expr Clamp(Expr low, Expr high) => Elementwise(Op.Clamp, this, low, high);

    /// <summary>1 where the operands are equal, else 0.</summary>
    public Expr Equal(Expr other) => Elementwise(Op.Equal, this, other);

    /// <summary>Replaces what is NaN or infinite.</summary>
    public Expr Fill(Expr replacement) => Elementwise(Op.Fill, this, replacement);

    public Expr Exp() => Elementwise(Op.Exp, this);

    public Expr Log() => Elementwise(Op.Log, this);

    public Expr Sqrt() => Elementwise(Op.Sqrt, this);

    public Expr Abs() => Elementwise(Op.Abs, this);

    public Expr Asinh() => Elementwise(Op.Asinh, this);

    public Expr Softplus() => Elementwise(Op.Softplus, this);

    /// <summary>The exact GELU, x·Φ(x).</summary>
    public Expr Gelu() => Elementwise(Op.Gelu, this);

    public Expr Hypot(Expr other) => MultiplyAdd(this, other * other).Sqrt();

    private static Expr Elementwise(Op op, params Expr[] args) => new(op, args.Max(arg => arg.Width), args);
}
