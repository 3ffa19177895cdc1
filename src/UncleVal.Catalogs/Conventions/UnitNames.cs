using System.Text.RegularExpressions;

namespace UncleVal.Conventions;

/// <summary>
/// Units of flux and magnitude as files spell them. A scale turns a value into nJy, or into magnitudes.
/// </summary>
internal static partial class UnitNames
{
    private const double NanoJanskysPerMaggy = 3630.780547701e9;

    /// <summary>Whether a unit is one of counts, such as "e-/s", which only a zero point turns into a flux.</summary>
    public static bool IsCounts(string unit) => Counts().IsMatch(unit);

    /// <summary>Reads the spellings of astropy, VOUnits and FITS.</summary>
    public static (bool IsMagnitude, double Scale)? Parse(string unit)
    {
        string text = string.Concat(unit.Where(letter => letter is not (' ' or '*' or '^' or '(' or ')' or '\'')));
        if (text == "MJy")
            return (false, 1e15);

        // A leading number scales the unit, as in "1e-6 Jy" and "10**-3 Jy".
        double factor = 1;
        string trimmed = unit.Trim();
        int digits = trimmed.TakeWhile("0123456789.+-eE*^()".Contains).Count();
        if (digits > 0 && char.IsAsciiDigit(trimmed[0]))
        {
            string number = trimmed[..digits]
                .TrimEnd('e', 'E', '.', '*')
                .Replace("10**", "1e", StringComparison.Ordinal)
                .Replace("10^", "1e", StringComparison.Ordinal)
                .Replace("(", "", StringComparison.Ordinal)
                .TrimEnd(')');
            if (!double.TryParse(number, System.Globalization.CultureInfo.InvariantCulture, out factor) || factor <= 0)
                return null;
            return Parse(trimmed[digits..]) is (bool isMagnitude, double scale) ? (isMagnitude, scale * factor) : null;
        }

        return text.ToLowerInvariant().Replace("ansky", "y", StringComparison.Ordinal) switch
        {
            "njy" or "nanojy" or "relative" => (false, 1),
            "ujy" or "µjy" or "μjy" or "microjy" => (false, 1e3),
            "mjy" or "millijy" => (false, 1e6),
            "jy" => (false, 1e9),
            "nmgy" or "nanomaggy" or "nanomaggies" => (false, NanoJanskysPerMaggy * 1e-9),
            "mgy" or "maggy" or "maggies" => (false, NanoJanskysPerMaggy),
            "erg/s/cm2/hz"
            or "erg/cm2/s/hz"
            or "erg/hzscm2"
            or "erg/cm2hzs"
            or "erghz-1s-1cm-2"
            or "erg.hz-1.s-1.cm-2"
            or "ergs-1cm-2hz-1" => (false, 1e32),
            "w/m2/hz" or "w/hzm2" or "wm-2hz-1" or "w.m-2.hz-1" or "whz-1m-2" or "w.hz-1.m-2" => (false, 1e35),
            "mag" or "magab" or "abmag" or "ab" or "magnitude" => (true, 1),
            "mmag" => (true, 1e-3),
            _ => null,
        };
    }

    [GeneratedRegex(
        @"^\W*(?:e|electrons?|counts?|cts?|adu|dn)\b",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Counts();
}
