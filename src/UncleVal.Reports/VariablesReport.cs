using UncleVal.Page;

namespace UncleVal;

/// <summary>What a search for variables found, from <c>ml.ReportVariables</c>.</summary>
public sealed class VariablesReport : HtmlReport
{
    internal VariablesReport(VariablesPage page)
        : base("Variable stars", page.Write) { }
}
