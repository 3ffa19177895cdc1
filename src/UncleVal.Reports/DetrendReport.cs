using UncleVal.Page;

namespace UncleVal;

/// <summary>What a detrending took out and what it gained, from <c>ml.ReportDetrending</c>.</summary>
public sealed class DetrendReport : HtmlReport
{
    internal DetrendReport(DetrendPage page)
        : base("Detrending report", page.Write) { }
}
