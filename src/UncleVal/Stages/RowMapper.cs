using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Rows;

namespace UncleVal.Stages;

/// <summary>A stage applied to one schema.</summary>
/// <param name="Inputs">The columns that it reads.</param>
/// <param name="Outputs">The columns that it adds.</param>
/// <param name="CreateGetters">Makes one getter for each output, over a row in which the inputs are active.</param>
internal sealed record StageBinding(
    IReadOnlyList<DataViewSchema.Column> Inputs,
    IReadOnlyList<DataViewSchema.DetachedColumn> Outputs,
    Func<DataViewRow, Delegate[]> CreateGetters
);

/// <summary>Appends a stage's columns to rows. Nothing is read or computed for a column that is not active.</summary>
internal sealed class RowMapper : IRowToRowMapper
{
    private readonly StageBinding binding;

    public RowMapper(DataViewSchema input, StageBinding binding)
    {
        InputSchema = input;
        this.binding = binding;
        var schema = new DataViewSchema.Builder();
        schema.AddColumns(input);
        schema.AddColumns(binding.Outputs);
        OutputSchema = schema.ToSchema();
    }

    public DataViewSchema InputSchema { get; }

    public DataViewSchema OutputSchema { get; }

    public IEnumerable<DataViewSchema.Column> GetDependencies(IEnumerable<DataViewSchema.Column> dependingColumns) =>
        [
            .. dependingColumns
                .SelectMany(column => IsAdded(column) ? binding.Inputs : [InputSchema[column.Index]])
                .DistinctBy(column => column.Index),
        ];

    public DataViewRow GetRow(DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns) =>
        Wrap(input, activeColumns);

    public DataViewRowCursor Wrap(DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns) =>
        new MappedRow(this, input, [.. activeColumns.Select(column => column.Index)]);

    private bool IsAdded(DataViewSchema.Column column) => column.Index >= InputSchema.Count;

    private sealed class MappedRow(RowMapper mapper, DataViewRow input, HashSet<int> active) : ForwardingCursor(input)
    {
        private Delegate[]? getters;

        public override DataViewSchema Schema => mapper.OutputSchema;

        public override bool IsColumnActive(DataViewSchema.Column column) =>
            mapper.IsAdded(column)
                ? active.Contains(column.Index)
                : Input.IsColumnActive(mapper.InputSchema[column.Index]);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
        {
            if (!mapper.IsAdded(column))
                return Input.GetGetter<TValue>(mapper.InputSchema[column.Index]);
            if (!IsColumnActive(column))
                throw new InvalidOperationException($"The column '{column.Name}' is not active.");

            getters ??= mapper.binding.CreateGetters(Input);
            return getters[column.Index - mapper.InputSchema.Count] as ValueGetter<TValue>
                ?? throw new InvalidOperationException(
                    $"The column '{column.Name}' holds {column.Type}, not {typeof(TValue).Name}."
                );
        }
    }
}
