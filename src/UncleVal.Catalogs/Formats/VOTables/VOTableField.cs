using System.Globalization;
using UncleVal.Formats.Binary;
using UncleVal.Formats.Rows;
using UncleVal.Formats.Text;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Formats.VOTables;

/// <summary>A FIELD of a VOTable.</summary>
/// <param name="Column">Its name, type and unit.</param>
/// <param name="Binary">How its bytes are decoded.</param>
/// <param name="Elements">The primitives in a cell, or when it is variable in each step of its last dimension.</param>
/// <param name="IsVariable">Whether cells differ in length.</param>
internal sealed record VOTableField(TableColumn Column, BinaryField Binary, int Elements, bool IsVariable)
{
    /// <summary>The primitives in one item: two for a complex number.</summary>
    public int ItemSize { get; init; } = 1;

    public static VOTableField Create(string name, string? datatype, string? arraysize, string? unit, string? nullValue)
    {
        var binary = new BinaryField(TypeOf(name, datatype))
        {
            NullInteger = TryInteger(nullValue, out long integer) ? integer : null,
            NullReal = TextCells.TryReal(nullValue, out double real) ? real : null,
        };
        arraysize = string.IsNullOrWhiteSpace(arraysize)
            ? (datatype is "string" or "unicodeString" ? "*" : "1")
            : arraysize.Trim();
        bool isVariable = arraysize.EndsWith('*');
        string[] dimensions = arraysize.Split('x');
        int itemSize = datatype is "floatComplex" or "doubleComplex" ? 2 : 1;
        int elements = itemSize;
        foreach (string dimension in isVariable ? dimensions[..^1] : dimensions)
        {
            if (!uint.TryParse(dimension, CultureInfo.InvariantCulture, out uint size))
            {
                throw new InvalidDataException(
                    $"column '{name}' has the invalid arraysize {ParseErrors.Quote(arraysize)}. Correct it."
                );
            }

            elements = TableLimits.Check(
                (long)elements * size,
                TableLimits.FieldSize,
                $"the arraysize of column '{name}'"
            );
        }
        if (binary.IsText && dimensions.Length > 1)
            binary = binary with { StringLength = int.Parse(dimensions[0], CultureInfo.InvariantCulture) };
        var column = new TableColumn(name, binary.Kind)
        {
            IsList = binary.IsText ? binary.StringLength > 0 : isVariable || elements != 1,
            Unit = string.IsNullOrWhiteSpace(unit) ? null : unit.Trim(),
        };
        return new VOTableField(column, binary, elements, isVariable) { ItemSize = itemSize };
    }

    /// <summary>Adds the text of a TD, or returns false when it is not of this field's type.</summary>
    public bool TryAddCell(ReadOnlySpan<char> cell, ColumnBuilder builder)
    {
        if (cell.IsWhiteSpace())
        {
            builder.AddNullCell();
            return true;
        }
        if (!Column.IsList)
            return TryAddValue(cell.Trim(), builder);

        bool valid = true;
        if (Binary.IsText || Binary.Type == BinaryType.Bit)
        {
            for (int start = 0, size = Math.Max(1, Binary.StringLength); start < cell.Length; start += size)
            {
                ReadOnlySpan<char> piece = cell.Slice(start, Math.Min(size, cell.Length - start)).Trim();
                valid &= (!Binary.IsText && piece is "" or ",") || TryAddValue(piece, builder);
            }
        }
        else
        {
            foreach (Range element in cell.SplitAny(" ,\t\r\n"))
                valid &= cell[element].IsEmpty || TryAddValue(cell[element], builder);
        }
        builder.EndCell();
        return valid;
    }

    private static BinaryType TypeOf(string name, string? datatype) =>
        datatype switch
        {
            "boolean" => BinaryType.Logical,
            "bit" => BinaryType.Bit,
            "unsignedByte" => BinaryType.Byte,
            "short" => BinaryType.Int16,
            "int" or "unsignedShort" => BinaryType.Int32,
            "long" or "unsignedInt" => BinaryType.Int64,
            "float" or "floatComplex" => BinaryType.Float32,
            "double" or "doubleComplex" => BinaryType.Float64,
            "char" or "string" or null => BinaryType.Char,
            "unicodeChar" or "unicodeString" => BinaryType.Utf16Char,
            _ => throw new InvalidDataException(
                $"column '{name}' has the unknown datatype {ParseErrors.Quote(datatype)}. Correct it."
            ),
        };

    private static bool TryInteger(ReadOnlySpan<char> text, out long value) =>
        text is ['0', 'x' or 'X', ..]
            ? long.TryParse(text[2..], NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out value)
            : TextCells.TryInteger(text, out value);

    private bool TryAddValue(ReadOnlySpan<char> text, ColumnBuilder builder)
    {
        if (Binary.IsText)
        {
            builder.AddTextOrNull(text);
        }
        else if (builder.Kind == ValueKind.Integer && TryInteger(text, out long integer))
        {
            if (integer == Binary.NullInteger)
                builder.AddNull();
            else
                builder.AddInteger(integer);
        }
        else
        {
            return builder.TryAdd(
                Binary.NullReal is { } blank && TextCells.TryReal(text, out double real) && real == blank ? [] : text
            );
        }
        return true;
    }
}
