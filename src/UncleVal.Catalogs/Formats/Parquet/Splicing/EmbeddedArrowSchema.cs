using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using UncleVal.Formats.Parquet.Writing;
using UncleVal.Tables;

namespace UncleVal.Formats.Parquet.Splicing;

/// <summary>
/// Adds columns to the Arrow schema that pyarrow stores in a Parquet file, whose leaves are in the file's order.
/// </summary>
internal sealed class EmbeddedArrowSchema(SplicedSchema schema, ColumnAddition addition)
{
    /// <summary>A file is spliced in one step for each image, and there are two images.</summary>
    private const int MaxRemembered = 2;

    /// <summary>The partitions of a catalog share one schema, which may have thousands of fields.</summary>
    private static volatile Remembered[] recent = [];

    private int leaf;

    /// <summary>The new schema in base 64, or null when the old one cannot be followed.</summary>
    public static string? Update(string encoded, SplicedSchema schema, ColumnAddition addition)
    {
        foreach (Remembered known in recent)
        {
            if (
                known.Encoded == encoded
                && known.Addition.Template == addition.Template
                && known.Addition.Added.SequenceEqual(addition.Added)
                && known.Addition.Removed.SequenceEqual(addition.Removed)
            )
            {
                return known.Updated;
            }
        }
        string? updated = new EmbeddedArrowSchema(schema, addition).Rewrite(encoded);
        recent = [new Remembered(encoded, addition, updated), .. recent.Take(MaxRemembered - 1)];
        return updated;
    }

    private static bool HoldsStruct(IArrowType type) =>
        type is StructType || (type is NestedType list && HoldsStruct(list.Fields[0].DataType));

    private static int LeavesOf(IArrowType type) =>
        type is NestedType nested ? nested.Fields.Sum(field => LeavesOf(field.DataType)) : 1;

    private string? Rewrite(string encoded)
    {
        try
        {
            using var reader = new ArrowStreamReader(Convert.FromBase64String(encoded));
            List<Field> fields = Rewrite(reader.Schema.FieldsList);
            int expected = schema.LeafCount + addition.Added.Count - addition.Removed.Count;
            if (leaf != schema.LeafCount || fields.Sum(field => LeavesOf(field.DataType)) != expected)
                return null;

            // Arrow takes the file's other metadata from the copy in here.
            var metadata = new Dictionary<string, string>();
            foreach ((string key, string value) in reader.Schema.Metadata ?? metadata)
            {
                if (key != ArrowSchemas.Key && EmbeddedSchemas.Update(key, value, schema, addition) is { } updated)
                    metadata[key] = updated;
            }
            return ArrowSchemas.Encode(fields, metadata);
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            // A type that Arrow for .NET lacks. Without the stored schema, readers use the file's own.
            return null;
        }
    }

    private List<Field> Rewrite(IReadOnlyList<Field> siblings)
    {
        var fields = new List<Field>(siblings.Count + addition.Added.Count);
        foreach (Field field in siblings)
        {
            if (HoldsStruct(field.DataType))
            {
                fields.Add(RewriteInside(field));
                continue;
            }
            if (!addition.Removed.Contains(leaf))
                fields.Add(field);
            if (leaf++ == addition.Template)
                fields.AddRange(addition.Added.Select(NewField));
        }
        return fields;
    }

    private Field RewriteInside(Field field)
    {
        IArrowType type = field.DataType switch
        {
            StructType structure => new StructType(Rewrite(structure.Fields)),
            ListType list => new ListType(RewriteInside(list.ValueField)),
            LargeListType list => new LargeListType(RewriteInside(list.ValueField)),
            FixedSizeListType list => new FixedSizeListType(RewriteInside(list.ValueField), list.ListSize),
            var other => Untouched(other),
        };
        return new Field(field.Name, type, field.IsNullable, field.Metadata);
    }

    private IArrowType Untouched(IArrowType type)
    {
        leaf += LeavesOf(type);
        return type;
    }

    private Field NewField(TableColumn column) =>
        ArrowSchemas.FieldOf(column with { Name = schema.NameOf(column), IsList = schema.HasOwnList });

    private sealed record Remembered(string Encoded, ColumnAddition Addition, string? Updated);
}
