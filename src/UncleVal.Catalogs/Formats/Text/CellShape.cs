using UncleVal.Tables;

namespace UncleVal.Formats.Text;

/// <summary>What a CSV cell looks like. The union over all of a column's cells decides its type.</summary>
[Flags]
internal enum CellShape
{
    Missing = 0,
    Word = 1,
    FlagWord = 2,
    ZeroOrOne = 4,
    Integer = 8,

    /// <summary>An integer with leading zeros, such as 007, which is a label.</summary>
    Padded = 16,

    /// <summary>An integer with more digits than a double keeps.</summary>
    Long = 32,

    /// <summary>An integer too large for a long.</summary>
    Huge = 64,

    /// <summary>Any other real number: 2.0, inf.</summary>
    Real = 128,
    Point = 256,
    Comma = 512,

    /// <summary>Like 1.234, where the point could group thousands.</summary>
    GroupingPoint = 1024,

    /// <summary>Like 1,234, where the comma could group thousands.</summary>
    GroupingComma = 2048,

    /// <summary>A real number with nonzero decimals and no exponent. It cannot be a rounded id.</summary>
    Fraction = 4096,

    /// <summary>A real number with an exponent.</summary>
    Scientific = 8192,
}

/// <summary>
/// Types the columns of a CSV file. A column is text unless another type keeps every one of its values.
/// </summary>
internal static class CellShapes
{
    private const CellShape Points = CellShape.Point | CellShape.GroupingPoint;
    private const CellShape Commas = CellShape.Comma | CellShape.GroupingComma;
    private const int ExactDigits = 15;
    private const int MaxNumberLength = 400;

    /// <summary>Classifies trimmed text.</summary>
    public static CellShape Of(ReadOnlySpan<char> text)
    {
        ReadOnlySpan<char> rest = text is ['+' or '-' or '\u2212', ..] ? text[1..] : text;
        ReadOnlySpan<char> whole = Digits(ref rest);
        if (rest.IsEmpty && !whole.IsEmpty)
            return OfInteger(text, whole);

        char mark = rest is ['.' or ',', ..] ? rest[0] : '\0';
        rest = mark == '\0' ? rest : rest[1..];
        ReadOnlySpan<char> decimals = Digits(ref rest);
        if (whole.IsEmpty && decimals.IsEmpty)
            return OfWord(text);

        bool mayGroup = rest.IsEmpty && decimals.Length == 3 && whole is [not '0', ..] && whole.Length <= 3;
        CellShape form = decimals.ContainsAnyExcept('0') ? CellShape.Fraction : CellShape.Real;
        if (rest is ['e' or 'E', ..])
        {
            form = CellShape.Scientific;
            rest = rest is [_, '+' or '-' or '\u2212', ..] ? rest[2..] : rest[1..];
            if (Digits(ref rest).Length is 0 or > 3)
                return CellShape.Word;
        }
        if (!rest.IsEmpty || text.Length > MaxNumberLength)
            return CellShape.Word;
        return mark switch
        {
            '.' => form | (mayGroup ? CellShape.GroupingPoint : CellShape.Point),
            ',' => form | (mayGroup ? CellShape.GroupingComma : CellShape.Comma),
            _ => form,
        };
    }

    /// <summary>
    /// Each column's type. A mark that might group thousands is taken as decimal only when the file bears that out.
    /// </summary>
    public static ValueKind[] Kinds(CellShape[] columns, CsvLayout layout)
    {
        CellShape file = columns
            .Where(shape => !shape.Has(CellShape.Word))
            .Aggregate(CellShape.Missing, (all, shape) => all | shape);
        return [.. columns.Select(Kind)];

        ValueKind Kind(CellShape shape, int column)
        {
            if (shape.Has(CellShape.Word))
                return ValueKind.Text;
            if (shape.Has(CellShape.FlagWord))
                return shape.Has(~(CellShape.FlagWord | CellShape.ZeroOrOne)) ? ValueKind.Text : ValueKind.Flag;
            if (shape == CellShape.Missing)
                return ValueKind.Float64;
            if (!shape.Has(CellShape.Real | CellShape.Scientific | Points | Commas))
                return shape.Has(CellShape.Padded | CellShape.Huge) ? ValueKind.Text : ValueKind.Integer;

            // Ids that a spreadsheet has rounded are kept as text, so that using them as ids gives a clear error.
            bool isId =
                shape.Has(CellShape.Long)
                || (
                    shape.Has(CellShape.Scientific)
                    && layout.Names[column].EndsWith("id", StringComparison.OrdinalIgnoreCase)
                );
            if ((isId && !shape.Has(CellShape.Fraction)) || (shape.Has(Points) && shape.Has(Commas)))
                return ValueKind.Text;
            bool isDecimal = shape.Has(Commas) ? CommaIsDecimal(shape) : PointIsDecimal(shape);
            return isDecimal ? ValueKind.Float64 : ValueKind.Text;
        }

        bool CommaIsDecimal(CellShape shape)
        {
            bool columnShowsIt = shape.Has(CellShape.Comma) && layout.Delimiter != ',';
            bool fileShowsIt = !file.Has(Points) && (file.Has(CellShape.Comma) || layout.Delimiter == ';');
            return columnShowsIt || fileShowsIt;
        }

        bool PointIsDecimal(CellShape shape) =>
            !shape.Has(CellShape.GroupingPoint) || file.Has(CellShape.Point) || !file.Has(CellShape.Comma);
    }

    public static bool Has(this CellShape shape, CellShape any) => (shape & any) != 0;

    private static CellShape OfWord(ReadOnlySpan<char> text)
    {
        if (TextCells.Flag(text) is not null)
            return CellShape.FlagWord;
        if (TextCells.IsMissing(text) || TextCells.IsNaN(text))
            return CellShape.Missing;
        return TextCells.TryReal(text, out _) ? CellShape.Real : CellShape.Word;
    }

    private static CellShape OfInteger(ReadOnlySpan<char> text, ReadOnlySpan<char> digits)
    {
        if (text is "0" or "1")
            return CellShape.ZeroOrOne;
        CellShape shape = digits is ['0', _, ..] ? CellShape.Padded : CellShape.Integer;
        if (digits.Length <= ExactDigits)
            return shape;
        if (digits.Length > MaxNumberLength)
            return CellShape.Word;
        if (digits.TrimEnd('0').Length > ExactDigits)
            shape |= CellShape.Long;
        if (!TextCells.TryInteger(text, out _))
            shape |= CellShape.Huge;
        return shape;
    }

    private static ReadOnlySpan<char> Digits(scoped ref ReadOnlySpan<char> text)
    {
        int count = 0;
        while (count < text.Length && char.IsAsciiDigit(text[count]))
            count++;
        ReadOnlySpan<char> digits = text[..count];
        text = text[count..];
        return digits;
    }
}
