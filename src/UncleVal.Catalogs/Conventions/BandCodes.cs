using System.Globalization;
using System.Runtime.CompilerServices;
using UncleVal.Tables;

namespace UncleVal.Conventions;

/// <summary>Numbers a catalog's bands as they turn up, the same for all files and threads.</summary>
internal sealed class BandCodes(ColumnRoles roles)
{
    private readonly Lock gate = new();
    private volatile string[] names = [];

    /// <summary>The names so far, by code. The array is replaced, never changed.</summary>
    public string[] Names => names;

    /// <summary>The band that a stored value stands for.</summary>
    public string NameOf(string stored) => roles.BandOf(stored.Trim());

    /// <summary>The code of a stored value, or −1 for a blank.</summary>
    public int CodeOf(string stored)
    {
        string name = NameOf(stored);
        int code = Array.IndexOf(names, name);
        if (code >= 0 || name.Length == 0)
            return code;
        lock (gate)
        {
            if (names.Length == Limits.Bands)
            {
                throw new UncleValException(
                    $"Column '{roles.Band?.FullName}' has more than {Limits.Bands} different values, so it does not "
                        + "hold "
                        + "bands. "
                        + $"Name the band with {ColumnErrors.Remedy(ColumnRole.Band)}."
                );
            }
            if (!names.Contains(name))
                names = [.. names, name];
            return Array.IndexOf(names, name);
        }
    }

    /// <summary>Writes the code of each value of a column, −1 where it is null or blank.</summary>
    public void Encode(TypedColumn stored, Span<int> codes)
    {
        if (stored.Data is not TextData text)
        {
            EncodeNumbers(stored, codes);
            return;
        }
        int[] byEntryPlusOne = new int[text.Dictionary.Count + 1];
        for (int entry = -1; entry < text.Dictionary.Count; entry++)
            byEntryPlusOne[entry + 1] = entry < 0 ? -1 : CodeOf(text.Dictionary[entry]);
        Gather.Recode(byEntryPlusOne, text.Codes.AsSpan(0, codes.Length), codes);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EncodeNumbers(TypedColumn stored, Span<int> codes)
    {
        double[] numbers = stored.Doubles();
        Span<(double Number, int Code)> recent = stackalloc (double, int)[16];
        recent.Fill((double.NaN, -1));
        for (int i = 0; i < codes.Length; i++)
        {
            double number = numbers[i];
            ref (double Number, int Code) seen = ref recent[(int)number & 15];
            if (seen.Number != number)
                seen = (number, double.IsNaN(number) ? -1 : CodeOf(number.ToString(CultureInfo.InvariantCulture)));
            codes[i] = seen.Code;
        }
    }
}
