using UncleVal.Page;

namespace UncleVal;

/// <summary>The surest periods with their folds and periodograms, from <c>ml.ReportPeriods</c>.</summary>
public sealed class PeriodsReport : HtmlReport
{
    internal PeriodsReport(PeriodsPage page)
        : base("Periods", page.Write) { }
}
