using System.Xml;

namespace UncleVal.Storage;

/// <summary>How XML from a file or a server is read.</summary>
internal static class SafeXml
{
    /// <summary>
    /// A DTD is passed over unread and nothing is resolved, so no entity can name a file or an address, or multiply.
    /// </summary>
    public static XmlReaderSettings Settings =>
        new()
        {
            DtdProcessing = DtdProcessing.Ignore,
            XmlResolver = null,
            IgnoreProcessingInstructions = true,
            CheckCharacters = false,
            CloseInput = true,
        };
}
