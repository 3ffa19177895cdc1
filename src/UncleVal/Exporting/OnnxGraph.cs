using System.Diagnostics;
using UncleVal.Expressions;
using UncleVal.ModelFiles;

namespace UncleVal.Exporting;

/// <summary>
/// A formula as an ONNX GraphProto, with the field numbers of onnx.proto. A value is a matrix with a row for each
/// measurement, or one row if it depends on no input.
/// </summary>
internal sealed class OnnxGraph
{
    /// <summary>Old enough for any runtime in use. It has no Gelu, which runtimes recognise in its Erf form.</summary>
    public const int Opset = 17;

    private const int FloatType = 1,
        Int64Type = 7,
        IntAttribute = 2;

    private readonly ProtoMessage graph = new();
    private readonly Dictionary<Expr, string> values = [];
    private readonly Dictionary<string, string> columns = [];
    private readonly List<string> inputs;
    private int count;

    private OnnxGraph(IEnumerable<string> inputs) => this.inputs = [.. inputs];

    /// <param name="formula">The output, which must depend on an input.</param>
    /// <param name="inputs">The formula's inputs, in the order of the input matrix's columns.</param>
    /// <param name="last">A part of the formula that is given, as the columns after those, and not computed.</param>
    public static ProtoMessage Of(Expr formula, IReadOnlyList<string> inputs, Expr last)
    {
        var writer = new OnnxGraph(inputs);
        writer.values[last] = writer.Slice(OnnxInterface.Input, inputs.Count, last.Width);
        writer.graph.Message(
            1,
            new ProtoMessage().Text(1, writer.Write(formula)).Text(2, OnnxInterface.Output).Text(4, "Identity")
        );
        return writer
            .graph.Text(2, "uncleval")
            .Message(11, Matrix(OnnxInterface.Input, inputs.Count + last.Width))
            .Message(12, Matrix(OnnxInterface.Output, formula.Width));
    }

    private static ProtoMessage Matrix(string name, int width)
    {
        ProtoMessage shape = new ProtoMessage()
            .Message(1, new ProtoMessage().Text(2, "batch_size"))
            .Message(1, new ProtoMessage().Integer(1, width));
        return new ProtoMessage()
            .Text(1, name)
            .Message(2, new ProtoMessage().Message(1, new ProtoMessage().Integer(1, FloatType).Message(2, shape)));
    }

    private static bool IsPerMeasurement(Expr formula) => formula.Op == Op.Input || formula.Args.Any(IsPerMeasurement);

    private string Write(Expr formula)
    {
        if (values.TryGetValue(formula, out string? known))
            return known;
        string[] x = [.. formula.Args.Select(Write)];
        return values[formula] = formula.Op switch
        {
            Op.Input => Column(formula.Name),
            Op.Constant => Floats(formula.Values, 1, formula.Width),
            Op.Parameter => Floats(formula.Weights!.Values, 1, formula.Width),
            Op.Concat => Node(
                "Concat",
                [.. x.Zip(formula.Args, (part, arg) => IsPerMeasurement(arg) ? part : Repeat(part))],
                ("axis", 1)
            ),
            Op.Column => Slice(x[0], formula.Index, 1),
            Op.Dense => Dense(formula, x[0]),
            Op.Dropout => x[0],
            _ => Elementwise(formula.Op, x),
        };
    }

    private string Elementwise(Op op, string[] x) =>
        op switch
        {
            Op.Add or Op.Max or Op.Exp or Op.Log or Op.Sqrt or Op.Abs or Op.Asinh or Op.Softplus => Node(
                op.ToString(),
                x
            ),
            Op.Subtract => Node("Sub", x),
            Op.Multiply => Node("Mul", x),
            Op.Divide => Node("Div", x),
            Op.MultiplyAdd => Node("Add", [Node("Mul", x[..2]), x[2]]),
            Op.Clamp => Node("Min", [Node("Max", x[..2]), x[2]]),
            Op.Equal => Node("Cast", [Node("Equal", x)], ("to", FloatType)),
            Op.Fill => Node("Where", [Node("Less", [Node("Abs", x[..1]), Scalar(float.PositiveInfinity)]), x[0], x[1]]),
            Op.Gelu => Node(
                "Mul",
                [
                    Node(
                        "Mul",
                        [x[0], Node("Add", [Node("Erf", [Node("Div", [x[0], Scalar(MathF.Sqrt(2))])]), Scalar(1)])]
                    ),
                    Scalar(0.5f),
                ]
            ),
            _ => throw new UnreachableException($"{op} has no ONNX form."),
        };

    private string Dense(Expr layer, string input)
    {
        string[] bias = layer.Bias is null ? [] : [Floats(layer.Bias.Values, layer.Width)];
        string output = Node(
            "Gemm",
            [input, Floats(layer.Weights!.Values, layer.Width, layer.Weights.Columns), .. bias],
            ("transB", 1)
        );
        return layer.Hardswish ? Node("HardSwish", [output]) : output;
    }

    private string Column(string name) =>
        columns.TryGetValue(name, out string? known)
            ? known
            : columns[name] = Slice(OnnxInterface.Input, inputs.IndexOf(name), 1);

    private string Repeat(string row) => Node("Expand", [row, Node("Shape", [Column(inputs[0])])]);

    private string Slice(string matrix, int first, int width) =>
        Node("Slice", [matrix, Integer(first), Integer(first + width), Integer(1)]);

    private string Scalar(float value) => Floats([value]);

    private string Floats(float[] data, params int[] shape) =>
        Initializer(FloatType, shape, new ProtoMessage().Bytes(9, FloatBytes.From(data)));

    private string Integer(int value) => Initializer(Int64Type, [1], new ProtoMessage().Integer(7, value));

    private string Initializer(int type, int[] shape, ProtoMessage data)
    {
        string name = $"c{count++}";
        graph.Message(5, data.Each(shape, (m, size) => m.Integer(1, size)).Integer(2, type).Text(8, name));
        return name;
    }

    private string Node(string op, string[] arguments, params (string Name, int Value)[] attributes)
    {
        string name = $"v{count++}";
        graph.Message(
            1,
            new ProtoMessage()
                .Each(arguments, (m, argument) => m.Text(1, argument))
                .Text(2, name)
                .Text(4, op)
                .Each(attributes, (m, a) =>
                    m.Message(5, new ProtoMessage().Text(1, a.Name).Integer(3, a.Value).Integer(20, IntAttribute))
                )
        );
        return name;
    }
}
