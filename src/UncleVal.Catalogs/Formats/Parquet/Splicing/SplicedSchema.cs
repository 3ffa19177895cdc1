using UncleVal.Tables;
using static UncleVal.Formats.Parquet.Splicing.ParquetFormat;

namespace UncleVal.Formats.Parquet.Splicing;

/// <summary>
/// A Parquet schema with columns added beside a template, and the levels that place a value there. A new leaf is always
/// optional, and a new list has the standard three levels whatever older form the template's has.
/// </summary>
internal sealed class SplicedSchema
{
    private readonly string[] parentPath;

    public SplicedSchema(List<ReadOnlyMemory<byte>> elements, ColumnAddition addition)
    {
        var leaves = new List<Node>();
        int next = 0;
        Node root = Node.Read(elements, ref next, null, leaves);
        LeafCount = leaves.Count;

        Node template = leaves[addition.Template];
        Node field = template.Field;
        Node parent = field.Parent!;
        HasOwnList = field != template || template.Repetition == Repeated;
        ParentLevel = parent.Level;
        ElementLevel = leaves[addition.Shape].ElementLevel;
        parentPath = parent.Path;

        parent.Children.InsertRange(
            parent.Children.IndexOf(field) + 1,
            addition.Added.Select(column => NewField(column, parent))
        );
        foreach (int index in addition.Removed)
            leaves[index].Field.Remove();
        root.Write(Elements);
    }

    /// <summary>The new schema's encoded elements.</summary>
    public List<ReadOnlyMemory<byte>> Elements { get; } = [];

    /// <summary>The number of leaves in the original.</summary>
    public int LeafCount { get; }

    /// <summary>Whether each new column is a list, rather than a scalar or a field of a list's struct.</summary>
    public bool HasOwnList { get; }

    /// <summary>The definition level at which the group that holds the new columns is present.</summary>
    public int ParentLevel { get; }

    /// <summary>The definition level at which the template's list has an element, or 0 when it is in no list.</summary>
    public int ElementLevel { get; }

    /// <summary>The definition level of a new value that is not null.</summary>
    public int ValueLevel => ParentLevel + (HasOwnList ? 3 : 1);

    /// <summary>
    /// The top-level field that holds the new columns, or null when they are at the top level themselves.
    /// </summary>
    public string? TopLevelParent => parentPath.FirstOrDefault();

    public string[] PathOf(TableColumn added) =>
        HasOwnList ? [.. parentPath, added.Name, "list", "element"] : [.. parentPath, NameOf(added)];

    /// <summary>A column's name within its group. A table spells a field of a plain struct "struct.field".</summary>
    public string NameOf(TableColumn added) =>
        added.IsList ? added.Name : added.Name[parentPath.Sum(name => name.Length + 1)..];

    private static ThriftStruct Element(string name, int repetition) =>
        new ThriftStruct().WithInt32(SchemaElement.Repetition, repetition).WithText(SchemaElement.Name, name);

    private Node NewField(TableColumn column, Node parent)
    {
        ThriftStruct leaf = Element(HasOwnList ? "element" : NameOf(column), Optional)
            .WithInt32(SchemaElement.Type, PhysicalType(column.Kind));
        if (!HasOwnList)
            return new Node(leaf.Encode(), parent);

        ThriftStruct annotated = Element(column.Name, Optional)
            .WithInt32(SchemaElement.ConvertedType, ListAnnotation)
            .WithStruct(SchemaElement.LogicalType, new ThriftStruct().WithStruct(ListAnnotation, new ThriftStruct()));
        var list = new Node(annotated.Encode(), parent);
        var repeated = new Node(Element("list", Repeated).Encode(), list);
        list.Children.Add(repeated);
        repeated.Children.Add(new Node(leaf.Encode(), repeated));
        return list;
    }

    private sealed class Node(ReadOnlyMemory<byte> encoded, Node? parent)
    {
        private readonly ThriftStruct element = ThriftStruct.Parse(encoded);

        public Node? Parent => parent;

        public List<Node> Children { get; } = [];

        /// <summary>Some writers call the root optional or repeated, which means nothing.</summary>
        public int Repetition =>
            parent is null ? Required : (int)(element.Integer(SchemaElement.Repetition) ?? Required);

        public int Level => (parent?.Level ?? 0) + (Repetition == Required ? 0 : 1);

        public int ElementLevel => Repetition == Repeated ? Level : parent?.ElementLevel ?? 0;

        public string[] Path => parent is null ? [] : [.. parent.Path, element.Text(SchemaElement.Name)!];

        /// <summary>
        /// The node that gives a leaf its name: the list of which it is the element, or else the leaf itself.
        /// </summary>
        public Node Field =>
            parent!.IsList ? parent
            : parent.Parent is { IsList: true } list && parent.Children.Count == 1 ? list
            : this;

        private bool IsList =>
            element.Integer(SchemaElement.ConvertedType) == ListAnnotation
            || element.Struct(SchemaElement.LogicalType)?.Has(ListAnnotation) == true;

        public static Node Read(List<ReadOnlyMemory<byte>> elements, ref int next, Node? parent, List<Node> leaves)
        {
            var node = new Node(elements[next++], parent);
            long children = node.element.Integer(SchemaElement.ChildCount) ?? 0;
            if (children == 0 && node.element.Has(SchemaElement.Type))
                leaves.Add(node);
            while (node.Children.Count < children)
                node.Children.Add(Read(elements, ref next, node, leaves));
            return node;
        }

        public void Remove() => parent!.Children.Remove(this);

        public void Write(List<ReadOnlyMemory<byte>> elements)
        {
            elements.Add(
                Children.Count == 0 ? encoded : element.WithInt32(SchemaElement.ChildCount, Children.Count).Encode()
            );
            foreach (Node child in Children)
                child.Write(elements);
        }
    }
}
