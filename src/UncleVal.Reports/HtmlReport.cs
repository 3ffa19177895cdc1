using UncleVal.Storage;

namespace UncleVal;

/// <summary>A report that is saved as one web page.</summary>
public abstract class HtmlReport
{
    private readonly Func<string, string> pageWithTitle;

    private protected HtmlReport(string title, Func<string, string> pageWithTitle)
    {
        Title = title;
        this.pageWithTitle = pageWithTitle;
    }

    /// <summary>The page's heading, as plain text.</summary>
    public string Title { get; set; }

    /// <summary>Writes one HTML page that holds everything, and works offline.</summary>
    /// <param name="path">The file to write. It appears only when it is complete.</param>
    /// <param name="overwrite">Whether to replace a file of that name.</param>
    /// <exception cref="UncleValException">The file exists, or cannot be written.</exception>
    public void Save(string path, bool overwrite = false)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        AtomicFile.WriteText(path, overwrite, pageWithTitle(Title));
    }
}
