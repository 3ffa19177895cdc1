using UncleVal.Diagnostics;
using UncleVal.Drawing;
using UncleVal.Figures;
using UncleVal.Page;
using UncleVal.Storage;

namespace UncleVal;

/// <summary>
/// An evaluation with its figures, from <c>ml.ReportCalibration</c>. Files appear under their names only when complete.
/// </summary>
public sealed class CalibrationReport
{
    private readonly ReportData data;
    private readonly Lazy<FigureSet> figures;

    internal CalibrationReport(ReportData data)
    {
        this.data = data;
        figures = new Lazy<FigureSet>(() => new FigureSet(data));
    }

    /// <summary>The same figures as <c>ml.EvaluateCalibration</c> gives.</summary>
    public CalibrationMetrics Metrics => data.Metrics;

    /// <summary>The page's heading, as plain text.</summary>
    public string Title { get; set; } = "Calibration report";

    /// <summary>
    /// The result of <c>ml.Data.InspectCatalog</c>. With it, the page also says what each of the loader's cuts removed.
    /// </summary>
    public CatalogSummary? Catalog { get; set; }

    /// <summary>The result of <c>ml.RankCalibrations</c>. With it, the page also shows how other models did.</summary>
    public ModelRanking? Ranking { get; set; }

    /// <summary>Writes one HTML page that holds everything: it has no script, and loads nothing.</summary>
    /// <param name="path">The file to write.</param>
    /// <param name="overwrite">Whether to replace a file of that name.</param>
    /// <exception cref="UncleValException">The file exists, or cannot be written.</exception>
    public void Save(string path, bool overwrite = false)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        AtomicFile.WriteText(path, overwrite, new ReportPage(data, figures.Value).Write(Title, Catalog, Ranking));
    }

    /// <summary>
    /// Writes each figure as a file. The first, <c>width-by-magnitude</c>, shows each band before and after.
    /// </summary>
    /// <param name="directory">The folder, which is created if need be.</param>
    /// <param name="format">The files' format.</param>
    /// <param name="overwrite">Whether to replace files of the same names.</param>
    /// <returns>The files' paths.</returns>
    /// <exception cref="UncleValException">
    /// A file exists or cannot be written, or PNG is asked for on a machine without fonts.
    /// </exception>
    public IReadOnlyList<string> SaveFigures(
        string directory,
        FigureFormat format = FigureFormat.Svg,
        bool overwrite = false
    ) => FigureFolder.Save([.. figures.Value.All], directory, format, overwrite);
}
