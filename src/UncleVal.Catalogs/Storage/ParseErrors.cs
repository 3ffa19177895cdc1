using System.Text;
using System.Xml;

namespace UncleVal.Storage;

/// <summary>
/// Parsers throw <see cref="InvalidDataException"/> with a cause and a remedy. This adds the file's name.
/// </summary>
internal static class ParseErrors
{
    private const int QuotedLength = 60;

    public static T Guard<T>(string name, string format, Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (Exception e) when (Cause(e) is { } cause)
        {
            throw new UncleValException($"'{name}' cannot be read as {format}: {cause}", e);
        }
    }

    /// <summary>
    /// Calls a library that validates little, so that damage surfaces as whatever it happens to break.
    /// </summary>
    public static T InLibrary<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception e)
            when (e is not (UncleValException or EndOfStreamException or OperationCanceledException)
                && !(e is InvalidDataException && e.Source == typeof(ParseErrors).Assembly.GetName().Name)
            )
        {
            throw new InvalidDataException(
                $"it is damaged or truncated ({Printable(e.Message, 200)}). Get it again, or convert it to Parquet.",
                e
            );
        }
    }

    /// <summary>A file's own text, made short and printable for a message.</summary>
    public static string Quote(ReadOnlySpan<char> text) => $"'{Printable(text, QuotedLength)}'";

    /// <summary>Text on one line and without control characters, which a terminal would obey.</summary>
    public static string Printable(ReadOnlySpan<char> text, int length)
    {
        text = text.Trim();
        string shown = text.Length > length ? $"{text[..length]}..." : text.ToString();
        return string.Join(
            ' ',
            string.Concat(shown.Select(c => char.IsControl(c) ? ' ' : c))
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
        );
    }

    private static string? Cause(Exception e) =>
        e switch
        {
            EndOfStreamException => "the file ends too early. It is truncated: get it again.",
            InvalidDataException { Source: "System.IO.Compression" } =>
                "its gzip data is damaged or truncated. Get it again.",
            InvalidDataException => e.Message,
            XmlException => $"its XML is damaged or truncated. {Printable(e.Message, 300)} Get the file again.",
            DecoderFallbackException => "it holds bytes that are not text in its encoding. Save it as UTF-8.",
            _ => null,
        };
}
