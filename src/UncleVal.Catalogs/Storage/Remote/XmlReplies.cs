using System.Xml;
using System.Xml.Linq;

namespace UncleVal.Storage.Remote;

/// <summary>
/// The small XML documents of TAP jobs and bucket listings. Servers differ in namespaces, so those are ignored.
/// </summary>
internal static class XmlReplies
{
    /// <summary>The root element, or null when the text is not XML.</summary>
    public static XElement? Parse(string text)
    {
        try
        {
            using var reader = XmlReader.Create(new StringReader(text.TrimStart()), SafeXml.Settings);
            return XDocument.Load(reader).Root;
        }
        catch (XmlException)
        {
            return null;
        }
    }

    public static IEnumerable<XElement> Named(this XElement root, string name) =>
        root.Descendants().Where(element => element.Name.LocalName == name);

    public static string? AttributeNamed(this XElement element, string name) =>
        element.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value;
}
