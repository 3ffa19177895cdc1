using System.Diagnostics;
using Google.Protobuf;
using UncleVal.Expressions;
using UncleVal.ModelFiles;

namespace UncleVal.Exporting;

/// <summary>
/// A formula as an ONNX graph. The input and the output have a row for each measurement. Between them every value is
/// transposed, to [width, measurements], so that each feature is contiguous in memory and the runtime's vector code
/// applies. A value that depends on no input is [width, 1].
/// </summary>
internal sealed class OnnxGraph
{
    /// <summary>Old enough for any runtime in use. It has no Gelu, which runtimes recognise in its Erf form.</summary>
    public const int Opset = 17;

    private const int FloatType = 1;
    private const int Int64Type = 7;
    private const int IntAttribute = 2;

    private readonly GraphProto graph = new() { Name = "uncleval" };
    private readonly Dictionary<Expr, string> values = [];
    private readonly Dictionary<(string Matrix, int First, int Count), string> slices = [];
    private readonly List<string> inputs;
    private readonly string transposedInput;

    private OnnxGraph(IEnumerable<string> inputs)
    {
        this.inputs = [.. inputs];
        transposedInput = Node("Transpose", OnnxInterface.Input);
    }

    /// <param name="formula">The output, which must depend on an input.</param>
    /// <param name="inputs">The formula's inputs, in the order of the input matrix's columns.</param>
    /// <param name="last">A part of the formula that is given, as the columns after those, and not computed.</param>
    public static GraphProto Of(Expr formula, IReadOnlyList<string> inputs, Expr last)
    {
        var writer = new OnnxGraph(inputs);
        writer.values[last] = writer.Rows(writer.transposedInput, inputs.Count, last.Width);
        writer.Node("Transpose", writer.Write(formula));

        GraphProto graph = writer.graph;
        graph.Node[^1].Output[0] = OnnxInterface.Output;
        graph.Input.Add(Matrix(OnnxInterface.Input, inputs.Count + last.Width));
        graph.Output.Add(Matrix(OnnxInterface.Output, formula.Width));
        return graph;
    }

    private static ValueInfoProto Matrix(string name, int width)
    {
        var shape = new ShapeProto();
        shape.Dim.Add(new DimensionProto { DimParam = "batch_size" });
        shape.Dim.Add(new DimensionProto { DimValue = width });
        var tensor = new TensorTypeProto { ElemType = FloatType, Shape = shape };
        return new ValueInfoProto
        {
            Name = name,
            Type = new TypeProto { TensorType = tensor },
        };
    }

    private static bool IsPerMeasurement(Expr formula) => formula.Op == Op.Input || formula.Args.Any(IsPerMeasurement);

    private static bool IsNumber(Expr formula) => formula is { Op: Op.Constant, Width: 1 };

    private string Write(Expr formula)
    {
        if (values.TryGetValue(formula, out string? known))
            return known;
        IReadOnlyList<Expr> args = formula.Args;
        return values[formula] = formula.Op switch
        {
            Op.Input => Rows(transposedInput, inputs.IndexOf(formula.Name), 1),
            Op.Constant => Floats(formula.Values, formula.Width, 1),
            Op.Parameter => Floats(formula.Weights!.Values, formula.Width, 1),
            Op.Concat => Node("Concat", ("axis", 0), [.. args.Select(ForEachMeasurement)]),
            Op.Column => Column(args[0], formula.Index),
            Op.Dense => Dense(formula),
            Op.Dropout => Write(args[0]),
            Op.Clamp when IsNumber(args[1]) && IsNumber(args[2]) => Clip(args[0], args[1], args[2]),
            _ => Elementwise(formula.Op, [.. args.Select(Write)]),
        };
    }

    private string Elementwise(Op op, string[] x) =>
        op switch
        {
            Op.Add or Op.Max or Op.Exp or Op.Log or Op.Sqrt or Op.Abs or Op.Softplus => Node(op.ToString(), x),
            Op.Subtract => Node("Sub", x),
            Op.Multiply => Node("Mul", x),
            Op.Divide => Node("Div", x),
            Op.MultiplyAdd => Node("Add", Node("Mul", x[0], x[1]), x[2]),
            Op.Clamp => Node("Min", Node("Max", x[0], x[1]), x[2]),
            Op.Equal => Node("Cast", ("to", FloatType), Node("Equal", x)),
            Op.Fill => Node("Where", Node("Less", Node("Abs", x[0]), Scalar(float.PositiveInfinity)), x[0], x[1]),
            Op.Asinh => Asinh(x[0]),
            Op.Gelu => Gelu(x[0]),
            _ => throw new UnreachableException($"{op} has no ONNX form."),
        };

    /// <summary>Written out, because ONNX Runtime's own Asinh is not vectorised.</summary>
    private string Asinh(string x)
    {
        string root = Node("Sqrt", Node("Add", Node("Mul", x, x), Scalar(1)));
        string size = Node("Log", Node("Add", Node("Abs", x), root));
        return Node("Mul", Node("Sign", x), size);
    }

    private string Gelu(string x)
    {
        string erf = Node("Erf", Node("Div", x, Scalar(MathF.Sqrt(2))));
        return Node("Mul", Node("Mul", x, Node("Add", erf, Scalar(1))), Scalar(0.5f));
    }

    private string Clip(Expr value, Expr low, Expr high) =>
        Node("Clip", Write(value), Scalar(low.Values[0]), Scalar(high.Values[0]));

    private string Dense(Expr layer)
    {
        string weights = Floats(layer.Weights!.Values, layer.Width, layer.Weights.Columns);
        string[] bias = layer.Bias is null ? [] : [Floats(layer.Bias.Values, layer.Width, 1)];
        string output = Node("Gemm", [weights, Write(layer.Args[0]), .. bias]);
        return layer.Hardswish ? Node("HardSwish", output) : output;
    }

    /// <summary>A column of a concatenation is taken from the part that holds it, which needs no copy.</summary>
    private string Column(Expr matrix, int index)
    {
        if (matrix.Op != Op.Concat || !matrix.Args.All(IsPerMeasurement))
            return matrix.Width == 1 ? Write(matrix) : Rows(Write(matrix), index, 1);

        int part = 0;
        while (index >= matrix.Args[part].Width)
        {
            index -= matrix.Args[part].Width;
            part++;
        }
        return Column(matrix.Args[part], index);
    }

    private string ForEachMeasurement(Expr formula) =>
        IsPerMeasurement(formula)
            ? Write(formula)
            : Node("Expand", Write(formula), Node("Shape", Rows(transposedInput, 0, 1)));

    private string Rows(string matrix, int first, int count)
    {
        if (!slices.TryGetValue((matrix, first, count), out string? slice))
        {
            slice = Node("Slice", matrix, Integer(first), Integer(first + count), Integer(0));
            slices[(matrix, first, count)] = slice;
        }
        return slice;
    }

    private string Scalar(float value) => Floats([value]);

    private string Floats(float[] data, params long[] shape) =>
        Initializer(
            new TensorProto { DataType = FloatType, RawData = ByteString.CopyFrom(FloatBytes.From(data)) },
            shape
        );

    private string Integer(int value) =>
        Initializer(new TensorProto { DataType = Int64Type, Int64Data = { value } }, [1]);

    private string Initializer(TensorProto tensor, long[] shape)
    {
        tensor.Name = $"c{graph.Initializer.Count}";
        tensor.Dims.Add(shape);
        graph.Initializer.Add(tensor);
        return tensor.Name;
    }

    private string Node(string op, params string[] arguments)
    {
        string name = $"v{graph.Node.Count}";
        graph.Node.Add(
            new NodeProto
            {
                OpType = op,
                Input = { arguments },
                Output = { name },
            }
        );
        return name;
    }

    private string Node(string op, (string Name, int Value) attribute, params string[] arguments)
    {
        string name = Node(op, arguments);
        graph
            .Node[^1]
            .Attribute.Add(
                new AttributeProto
                {
                    Name = attribute.Name,
                    I = attribute.Value,
                    Type = IntAttribute,
                }
            );
        return name;
    }
}
