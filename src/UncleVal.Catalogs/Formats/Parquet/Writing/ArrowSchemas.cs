using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using UncleVal.Tables;

namespace UncleVal.Formats.Parquet.Writing;

/// <summary>
/// The Arrow schema that a Parquet file may hold in its metadata, which is where Rubin's Butler keeps units.
/// </summary>
internal static class ArrowSchemas
{
    public const string Key = "ARROW:schema";

    public static Field FieldOf(TableColumn column)
    {
        IArrowType type = column.Kind switch
        {
            ValueKind.Flag => BooleanType.Default,
            ValueKind.Integer => Int64Type.Default,
            ValueKind.Float32 => FloatType.Default,
            ValueKind.Float64 => DoubleType.Default,
            _ => StringType.Default,
        };
        return new Field(
            column.Name,
            column.IsList ? new ListType(new Field("element", type, nullable: true)) : type,
            nullable: true,
            column.Unit is null ? null : new Dictionary<string, string> { ["unit"] = column.Unit }
        );
    }

    /// <summary>The schema of top-level fields, each of which is one column or the columns of one nest.</summary>
    public static string Encode(IEnumerable<TableColumn[]> fields) =>
        Encode(
            fields.Select(field =>
                field[0].Nest is { } nest
                    ? new Field(nest, new StructType([.. field.Select(FieldOf)]), nullable: true)
                    : FieldOf(field[0])
            ),
            metadata: null
        );

    public static string Encode(IEnumerable<Field> fields, Dictionary<string, string>? metadata)
    {
        using var bytes = new MemoryStream();
        using (var writer = new ArrowStreamWriter(bytes, new Schema(fields, metadata), leaveOpen: true))
            writer.WriteStart();
        return Convert.ToBase64String(bytes.ToArray());
    }
}
