using UncleVal.Page;
using UncleVal.Storage;

namespace UncleVal;

/// <summary>What a detrending took out and what it gained, from <c>ml.ReportDetrending</c>.</summary>
public sealed class DetrendReport
{
    private readonly DetrendPage page;

    internal DetrendReport(DetrendPage page) => this.page = page;

    /// <inheritdoc cref="CalibrationReport.Title"/>
    public string Title { get; set; } = "Detrending report";

    /// <inheritdoc cref="CalibrationReport.Save"/>
    public void Save(string path, bool overwrite = false)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        AtomicFile.WriteText(path, overwrite, page.Write(Title));
    }
}
