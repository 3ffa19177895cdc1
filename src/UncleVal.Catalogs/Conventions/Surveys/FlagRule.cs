using System.Globalization;

namespace UncleVal.Conventions.Surveys;

/// <summary>
/// Which values of a column mark a measurement. With neither test, they are those that are true, nonzero or null.
/// </summary>
/// <param name="Column">The column's name.</param>
internal sealed record FlagRule(string Column)
{
    /// <summary>The test of a number, which is NaN for a null.</summary>
    public Func<double, bool>? MarksNumber { get; init; }

    /// <summary>The test of a text.</summary>
    public Func<string, bool>? MarksText { get; init; }

    /// <summary>The only image to which the rule applies, or null for both.</summary>
    public ImageKind? Image { get; init; }

    /// <summary>Whether a rule on one photometry column holds for the row's other fluxes too.</summary>
    public bool SpoilsEveryFlux { get; init; }

    /// <summary>What a summary calls the cut, where that is not the usual.</summary>
    public string? Label { get; init; }

    public static FlagRule Outside(string column, double low, double high) =>
        new(column) { MarksNumber = value => value <= low || value >= high };

    public static FlagRule Above(string column, double limit) => new(column) { MarksNumber = value => value > limit };

    public static FlagRule Below(string column, double limit) => new(column) { MarksNumber = value => value < limit };

    public static FlagRule AtLeast(string column, double limit) =>
        new(column) { MarksNumber = value => value >= limit };

    public static FlagRule Null(string column) => new(column) { MarksNumber = double.IsNaN };

    public static FlagRule True(string column) => new(column) { MarksNumber = value => value == 1 };

    public static FlagRule AnyBit(string column, long mask) =>
        new(column) { MarksNumber = value => double.IsNaN(value) || ((long)value & mask) != 0 };

    public static FlagRule Word(string column, params string[] words) =>
        new(column) { MarksText = text => words.Contains(text, StringComparer.OrdinalIgnoreCase) };

    /// <summary>A status code, or a list such as "56,57", that holds any but the harmless codes.</summary>
    public static FlagRule CodesOtherThan(string column, params double[] harmless)
    {
        bool IsHarmless(string code) =>
            double.TryParse(code, CultureInfo.InvariantCulture, out double number) && harmless.Contains(number);

        return new FlagRule(column)
        {
            MarksNumber = code => !harmless.Contains(code),
            MarksText = codes => !codes.Split(',').All(IsHarmless),
        };
    }
}
