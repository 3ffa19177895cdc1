namespace UncleVal.Drawing;

/// <summary>A text on a figure, in pixels from the top left.</summary>
/// <param name="Text">Printable, and not yet escaped.</param>
/// <param name="X">Where its anchor is.</param>
/// <param name="Y">The height of its baseline.</param>
/// <param name="Anchor">The share of its length that lies before the anchor: 0, 0.5 or 1.</param>
internal sealed record Lettering(string Text, float X, float Y, float Anchor = 0.5f)
{
    /// <summary>An allowance for one character of any sans-serif font at the usual size.</summary>
    public const float CharacterWidth = 7.5f;

    public float Size { get; init; } = 13;

    public bool IsBold { get; init; }

    /// <summary>Whether it reads upwards.</summary>
    public bool IsTurned { get; init; }

    public static string Shorten(string text, int maxLength = 28)
    {
        System.Text.Rune[] runes = [.. text.EnumerateRunes()];
        return runes.Length <= maxLength ? text : string.Concat(runes.Take(maxLength - 1)) + "…";
    }
}
