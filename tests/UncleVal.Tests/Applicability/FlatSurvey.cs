using System.Globalization;

namespace UncleVal.Tests.Applicability;

/// <summary>Writes synthetic light curves as a CSV file with a row for each measurement.</summary>
internal static class FlatSurvey
{
    /// <param name="path">The file.</param>
    /// <param name="header">The names of the columns.</param>
    /// <param name="curves">The light curves.</param>
    /// <param name="rowOf">Gives the row of a curve's measurement.</param>
    public static string Write(
        string path,
        string header,
        IEnumerable<SyntheticCurve> curves,
        Func<SyntheticCurve, int, FormattableString> rowOf
    )
    {
        IEnumerable<string> RowsOf(SyntheticCurve curve) =>
            Enumerable.Range(0, curve.Flux.Length).Select(i => rowOf(curve, i).ToString(CultureInfo.InvariantCulture));
        File.WriteAllLines(path, curves.SelectMany(RowsOf).Prepend(header));
        return path;
    }
}
