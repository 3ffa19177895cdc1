using System.Globalization;
using System.Text.RegularExpressions;
using UncleVal.Formats.Binary;
using UncleVal.Tables;

namespace UncleVal.Formats.Fits;

/// <summary>A column of a FITS binary table.</summary>
/// <param name="Column">Its name, type and unit.</param>
/// <param name="Field">How its bytes are decoded.</param>
/// <param name="Elements">
/// The primitives in a cell, or for a variable-length array in each of the elements that it counts.
/// </param>
/// <param name="Width">The bytes that it takes in a row.</param>
/// <param name="InHeap">Whether the row holds only a count and an offset into the heap.</param>
internal sealed partial record FitsColumn(TableColumn Column, BinaryField Field, int Elements, int Width, bool InHeap)
{
    public static FitsColumn Read(FitsHeader header, int number)
    {
        Match form = Form().Match(header.Text(Key("TFORM"))?.Trim().ToUpperInvariant() ?? "");
        if (!form.Success)
            throw FitsHeader.Damaged(Key("TFORM"));
        long repeat =
            form.Groups[1].Length == 0 ? 1 : long.Parse(form.Groups[1].ValueSpan, CultureInfo.InvariantCulture);
        bool inHeap = form.Groups[2].Length > 0 && repeat > 0;
        char code = form.Groups[3].Value[0];
        var field = new BinaryField(TypeOf(code))
        {
            NullInteger = header.Integer(Key("TNULL")),
            Scale = header.Real(Key("TSCAL")) ?? 1,
            Zero = header.Real(Key("TZERO")) ?? 0,
        };

        // TDIM = '(8,3)' makes a column of 24 characters three strings of eight.
        if (
            field.IsText
            && header.Text(Key("TDIM"))?.Trim('(', ')', ' ').Split(',') is [string first, _, ..]
            && int.TryParse(first, CultureInfo.InvariantCulture, out int length)
            && length > 0
            && length < repeat
        )
        {
            field = field with { StringLength = length };
        }

        long elements = (inHeap ? 1 : repeat) * (code is 'C' or 'M' ? 2 : 1);
        int width = inHeap ? (form.Groups[2].Value == "P" ? 8 : 16) : field.ByteCount(elements);
        var column = new TableColumn(header.Text(Key("TTYPE"))?.Trim() ?? "", field.Kind)
        {
            IsList = field.IsText ? field.StringLength > 0 : inHeap || elements != 1,
            Unit = header.Text(Key("TUNIT")),
        };
        return new FitsColumn(column, field, (int)elements, width, inHeap);

        string Key(string stem) => FitsHeader.Key(stem, number);
    }

    private static BinaryType TypeOf(char code) =>
        code switch
        {
            'L' => BinaryType.Logical,
            'X' => BinaryType.Bit,
            'B' => BinaryType.Byte,
            'I' => BinaryType.Int16,
            'J' => BinaryType.Int32,
            'K' => BinaryType.Int64,
            'E' or 'C' => BinaryType.Float32,
            'D' or 'M' => BinaryType.Float64,
            _ => BinaryType.Char,
        };

    [GeneratedRegex("^([0-9]{0,12})([PQ]?)([LXBIJKAEDCM])")]
    private static partial Regex Form();
}
