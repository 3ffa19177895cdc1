using System.Reflection;
using Microsoft.ML;
using Microsoft.ML.Data;
using VectorKind = Microsoft.ML.SchemaShape.Column.VectorKind;

namespace UncleVal.MLNetInternals;

/// <summary>Lets an estimator predict its output with the same code that checks a real schema.</summary>
internal static class SchemaShapes
{
    public static SchemaShape Extend(
        SchemaShape input,
        Func<DataViewSchema, IEnumerable<DataViewSchema.DetachedColumn>> outputs
    )
    {
        ArgumentNullException.ThrowIfNull(input);
        var schema = new DataViewSchema.Builder();
        foreach (SchemaShape.Column column in input)
        {
            DataViewType item = column.IsKey ? new KeyDataViewType(column.ItemType.RawType, 1) : column.ItemType;
            schema.AddColumn(
                column.Name,
                column.Kind == VectorKind.Scalar ? item : new VectorDataViewType((PrimitiveDataViewType)item)
            );
        }

        SchemaShape.Column[] added = [.. outputs(schema.ToSchema()).Select(ShapeOf)];
        return new SchemaShape([.. input.Where(column => added.All(other => other.Name != column.Name)), .. added]);
    }

    private static SchemaShape.Column ShapeOf(DataViewSchema.DetachedColumn column)
    {
        ConstructorInfo constructor = typeof(SchemaShape.Column).GetConstructor(
            BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic,
            [typeof(string), typeof(VectorKind), typeof(DataViewType), typeof(bool), typeof(SchemaShape)]
        ) ?? throw MLNetHost.Moved("SchemaShape.Column constructor");
        var vector = column.Type as VectorDataViewType;
        VectorKind kind =
            vector is null ? VectorKind.Scalar
            : vector.IsKnownSize ? VectorKind.Vector
            : VectorKind.VariableVector;
        return (SchemaShape.Column)
            constructor.Invoke([column.Name, kind, vector?.ItemType ?? column.Type, false, null]);
    }
}
