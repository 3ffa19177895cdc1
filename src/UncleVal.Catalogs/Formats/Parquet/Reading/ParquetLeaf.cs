using ParquetSharp;
using ParquetSharp.Schema;
using UncleVal.Tables;

namespace UncleVal.Formats.Parquet.Reading;

/// <summary>A leaf of a Parquet schema: the column that it is read as, and what its decoder must know.</summary>
/// <param name="Column">The column.</param>
/// <param name="ValueLevel">The definition level of a value that is not null.</param>
/// <param name="ElementLevel">The definition level from which a list has an element; one less is an empty list.</param>
internal sealed record ParquetLeaf(TableColumn Column, short ValueLevel, short ElementLevel)
{
    /// <summary>The names from the root to the leaf, joined with dots.</summary>
    public string Path { get; init; } = "";

    /// <summary>Whether its nest is a list of structs, rather than a struct of lists.</summary>
    public bool IsInListOfStructs { get; init; }

    public bool IsUnsigned { get; init; }

    /// <summary>The digits after the point of a decimal, or null for another type.</summary>
    public int? DecimalScale { get; init; }

    /// <summary>The bytes in each value of a fixed-length type.</summary>
    public int Width { get; init; }

    /// <summary>Why a column of kind <see cref="ValueKind.Unsupported"/> cannot be read.</summary>
    public string? Obstacle { get; init; }

    /// <summary>Every leaf, in the file's order.</summary>
    public static List<ParquetLeaf> AllOf(SchemaDescriptor schema, string file)
    {
        if (schema.NumColumns > Limits.Columns)
        {
            throw new UncleValException(
                $"'{file}' has more than {Limits.Columns} columns. Write a copy with the columns that you need."
            );
        }

        var leaves = new List<ParquetLeaf>(schema.NumColumns);
        using GroupNode root = schema.GroupNode;
        AddFields(root, default, leaves, file);
        return leaves;
    }

    private static void AddFields(GroupNode group, Place parent, List<ParquetLeaf> leaves, string file)
    {
        if (parent.Depth > Limits.Nesting)
        {
            throw new UncleValException(
                $"'{file}' nests its columns more than {Limits.Nesting} levels deep. Write a flatter copy."
            );
        }

        for (int i = 0, count = group.FieldCount; i < count; i++)
        {
            using Node node = group.Field(i);
            Place place = parent.Enter(node);
            if (node is GroupNode inner)
                AddFields(inner, place, leaves, file);
            else
                leaves.Add(Describe((PrimitiveNode)node, place));
        }
    }

    private static ParquetLeaf Describe(PrimitiveNode node, Place place)
    {
        bool isList = place.Lists > 0;
        string name = isList || place.Nest is null ? place.Name! : $"{place.Nest}.{place.Name}";
        ParquetLeaf Leaf(ValueKind kind, string? unit = null) =>
            new(
                new TableColumn(name, kind)
                {
                    IsList = isList,
                    Nest = isList ? place.Nest : null,
                    Unit = unit,
                },
                place.Level,
                place.ElementLevel
            )
            {
                Path = place.Path!,
                IsInListOfStructs = place.IsNamedInList,
            };
        ParquetLeaf Unreadable(string obstacle) => Leaf(ValueKind.Unsupported) with { Obstacle = obstacle };

        if (place.InMap || place.Lists > 1)
            return Unreadable(place.InMap ? "it is part of a map" : "it holds lists within lists");

        PhysicalType physical = node.PhysicalType;
        switch (physical)
        {
            case PhysicalType.Boolean:
                return Leaf(ValueKind.Flag);
            case PhysicalType.Float:
                return Leaf(ValueKind.Float32);
            case PhysicalType.Double:
                return Leaf(ValueKind.Float64);
            case PhysicalType.Int96:
                return Unreadable("it holds INT96 timestamps");
        }

        using LogicalType? logical = KnownTypeOf(node);
        return logical switch
        {
            DecimalLogicalType number => Leaf(number.Scale == 0 ? ValueKind.Integer : ValueKind.Float64) with
            {
                DecimalScale = number.Scale,
                Width = node.TypeLength,
            },
            Float16LogicalType => Leaf(ValueKind.Float32),
            IntLogicalType integer => Leaf(ValueKind.Integer) with { IsUnsigned = !integer.IsSigned },
            TimestampLogicalType time => Leaf(
                ValueKind.Integer,
                time.TimeUnit switch
                {
                    TimeUnit.Millis => "unix ms",
                    TimeUnit.Micros => "unix us",
                    _ => "unix ns",
                }
            ),
            _ when physical == PhysicalType.FixedLenByteArray => Unreadable("it holds fixed-length binary values"),
            _ => Leaf(physical == PhysicalType.ByteArray ? ValueKind.Text : ValueKind.Integer),
        };
    }

    /// <summary>
    /// Null for a logical type newer than the library, which the format says to read as its physical type.
    /// </summary>
    private static LogicalType? KnownTypeOf(Node node)
    {
        try
        {
            return node.LogicalType;
        }
        catch (ArgumentOutOfRangeException)
        {
            return null;
        }
    }

    /// <summary>
    /// Where a node stands. <paramref name="Wrappers"/> counts the levels below it that only spell out a list.
    /// <paramref name="IsNamedInList"/> says that the field which gives it its name lies inside a list.
    /// </summary>
    private readonly record struct Place(
        string? Nest,
        string? Name,
        short Level,
        short ElementLevel,
        int Lists,
        bool InMap,
        int Wrappers,
        int Depth,
        string? Path,
        bool IsNamedInList
    )
    {
        public Place Enter(Node node)
        {
            Repetition repetition = node.Repetition;
            string name = node.Name;
            Place place = this with
            {
                Level = (short)(Level + (repetition == Repetition.Required ? 0 : 1)),
                Depth = Depth + 1,
                Wrappers = 0,
                Path = Path is null ? name : $"{Path}.{name}",
            };
            if (repetition == Repetition.Repeated)
                place = place with { Lists = Lists + 1, ElementLevel = place.Level };
            if (Wrappers == 0)
            {
                string? nest = Nest is null ? Name : $"{Nest}.{Name}";
                place = place with { Nest = nest, Name = name, IsNamedInList = Lists > 0 };
            }
            if (node is not GroupNode group)
                return place;

            using LogicalType? logical = KnownTypeOf(group);
            if (logical is ListLogicalType)
                return place with { Wrappers = 2 };

            // The format's rules for old files: a repeated group is itself the element if it has several fields or such
            // a name.
            bool wrapsElement =
                Wrappers == 2
                && group.FieldCount == 1
                && name != "array"
                && !name.EndsWith("_tuple", StringComparison.Ordinal);
            return place with { Wrappers = wrapsElement ? 1 : 0, InMap = InMap || logical is MapLogicalType };
        }
    }
}
