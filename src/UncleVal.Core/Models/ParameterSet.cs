using UncleVal.Expressions;

namespace UncleVal.Models;

/// <summary>A model's parameters by name. A form declares them while it builds its formula.</summary>
internal sealed class ParameterSet
{
    private readonly List<Parameter> parameters;
    private readonly Random? random;

    /// <summary>A set in which each parameter starts from its form's initial value.</summary>
    public ParameterSet(int seed)
    {
        parameters = [];
        random = new Random(seed);
    }

    /// <summary>A set that already holds every parameter. Declaring another allocates nothing and fails.</summary>
    public ParameterSet(IEnumerable<Parameter> trained) => parameters = [.. trained];

    public IReadOnlyList<Parameter> All => parameters;

    public int Count => parameters.Sum(parameter => parameter.Values.Length);

    public Parameter this[string name] => parameters.Single(parameter => parameter.Name == name);

    /// <summary>Declares a [rows, columns] matrix whose row r starts at <c>initial(r)</c>.</summary>
    public Parameter Declare(string name, int rows, int columns, Func<int, double> initial)
    {
        Parameter? known = parameters.Find(parameter => parameter.Name == name);
        if (known is null && random is not null)
        {
            parameters.Add(
                known = new Parameter(
                    name,
                    rows,
                    [.. Enumerable.Range(0, checked(rows * columns)).Select(i => (float)initial(i / columns))]
                )
            );
        }

        return known is not null && rows > 0 && known.Rows == rows && known.Values.Length == (long)rows * columns
            ? known
            : throw new UncleValException($"The model is damaged: it has no {rows} × {columns} parameter '{name}'.");
    }

    /// <summary>Declares a dense layer whose weights and biases start uniform in ±gain/√inputs.</summary>
    public Expr Dense(string name, Expr input, int outputs, double gain = 1, bool hardswish = false)
    {
        double Uniform(int row) => gain / Math.Sqrt(input.Width) * ((2 * random!.NextDouble()) - 1);
        return input.Dense(
            Declare(name + ".weight", outputs, input.Width, Uniform),
            Declare(name + ".bias", outputs, 1, Uniform),
            hardswish
        );
    }

    /// <summary>All values, in the order of declaration.</summary>
    public float[] Flatten() => [.. parameters.SelectMany(parameter => parameter.Values)];

    public void Assign(ReadOnlySpan<float> flattened)
    {
        foreach (Parameter parameter in parameters)
        {
            flattened[..parameter.Values.Length].CopyTo(parameter.Values);
            flattened = flattened[parameter.Values.Length..];
        }
    }
}
