using System.Globalization;
using System.Text;
using UncleVal.Layouts;

namespace UncleVal.Writing.Hats;

/// <summary>The contents of a HATS catalog's text files.</summary>
internal static class HatsText
{
    public const string PartitionListFile = "partition_info.csv";

    public static string PartitionList(IEnumerable<HatsPixel> pixels) =>
        "Norder,Npix\n"
        + string.Concat(
            pixels.Select(pixel => string.Create(CultureInfo.InvariantCulture, $"{pixel.Order},{pixel.Pixel}\n"))
        );

    /// <summary>A Java properties file, which is ASCII with escapes.</summary>
    public static string Properties(string title, IEnumerable<KeyValuePair<string, string>> properties)
    {
        var text = new StringBuilder($"#{title}\n");
        foreach ((string key, string value) in properties)
        {
            foreach (char letter in $"{key}={value}")
            {
                if (letter is < ' ' or > '~' or '\\')
                    text.Append(CultureInfo.InvariantCulture, $"\\u{(int)letter:x4}");
                else
                    text.Append(letter);
            }

            text.Append('\n');
        }
        return text.ToString();
    }
}
