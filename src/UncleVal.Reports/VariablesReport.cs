using UncleVal.Page;
using UncleVal.Storage;

namespace UncleVal;

/// <summary>What a search for variables found, from <c>ml.ReportVariables</c>.</summary>
public sealed class VariablesReport
{
    private readonly VariablesPage page;

    internal VariablesReport(VariablesPage page) => this.page = page;

    /// <inheritdoc cref="CalibrationReport.Title"/>
    public string Title { get; set; } = "Variable stars";

    /// <inheritdoc cref="CalibrationReport.Save"/>
    public void Save(string path, bool overwrite = false)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        AtomicFile.WriteText(path, overwrite, page.Write(Title));
    }
}
