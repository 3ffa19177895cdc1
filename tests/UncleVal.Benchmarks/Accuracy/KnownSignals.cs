using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using static UncleVal.Benchmarks.Accuracy.Figure;

namespace UncleVal.Benchmarks.Accuracy;

/// <summary>
/// What the search makes of real light curves whose nature is known, each file by itself and with no model.
/// </summary>
internal static class KnownSignals
{
    /// <summary>A peak counts if it stands this many times the nights' scatter above them.</summary>
    private const double MinStrength = 5;

    public static IEnumerable<Figure> Transients(bool findsPeriods)
    {
        const string Name = "ATLAS transients";
        const double MaxDaysOff = 30;
        var ml = new MLContext(seed: 1);
        IDataView files = ml.Data.LoadLightCurves(Needs.Data("signals/atlas"));
        var numbering = ml.Transforms.Conversion.ConvertType(LightCurveColumns.ObjectId, outputKind: DataKind.Int64);
        IDataView curves = ml.Data.Cache(numbering.Fit(files).Transform(files));
        Dictionary<string, string[]> peaks = Truths("signals/atlas-peaks.csv");
        double PeakOf(string id) => Number(peaks[id][0]);

        bool[] dated =
        [
            .. Search(ml, curves, findsPeriods)
                .Where(row => peaks.TryGetValue(row.ObjectId, out string[]? truth) && Number(truth[1]) >= MinStrength)
                .Select(row =>
                    row.Kind == VariabilityKind.Event && Math.Abs(row.EventTime - PeakOf(row.ObjectId)) <= MaxDaysOff
                ),
        ];
        yield return Share(Name, "listed as events, and dated", dated, AtLeast(0.93));

        // A control is the same curve without the time from 100 days before its peak to 500 after.
        IEnumerable<RealCurve> controls = RealSurvey
            .Rows(ml, curves)
            .Where(curve => peaks.ContainsKey($"{curve.ObjectId}"))
            .Select(curve => Without(curve, PeakOf($"{curve.ObjectId}") - 100, PeakOf($"{curve.ObjectId}") + 500));
        ObjectVariability[] quiet = Search(ml, RealSurvey.ViewOf(ml, [.. controls], curves.Schema), findsPeriods);
        yield return Share(
            Name,
            "controls that are events",
            [.. quiet.Select(row => row.Kind == VariabilityKind.Event)],
            AtMost(0.06)
        );
        yield return Share(Name, "controls listed", [.. quiet.Select(row => row.IsVariable)], AtMost(0.12));
    }

    public static IEnumerable<Figure> Microlensing(bool findsPeriods)
    {
        const string Name = "OGLE microlensing";
        Dictionary<string, string[]> events = Truths("signals/microlensing-events.csv");
        bool IsDated(ObjectVariability row) =>
            row.Kind == VariabilityKind.Event
            && Math.Abs(row.EventTime - Number(events[row.ObjectId][0])) <= Number(events[row.ObjectId][1]);

        ObjectVariability[] rows = Search("signals/microlensing.parquet", findsPeriods);
        yield return Share(Name, "listed", [.. rows.Select(row => row.IsVariable)], AtLeast(0.97));
        yield return Share(Name, "listed as events, and dated", [.. rows.Select(IsDated)], AtLeast(0.92));
    }

    public static IEnumerable<Figure> Quasars(bool findsPeriods)
    {
        const string Name = "Stripe 82 quasars";
        ObjectVariability[] rows = Search("signals/quasars.parquet", findsPeriods);
        yield return Share(Name, "listed", [.. rows.Select(row => row.IsVariable)], AtLeast(0.90));
        yield return Share(
            Name,
            "listed as stochastic",
            [.. rows.Select(row => row.Kind == VariabilityKind.Stochastic)],
            AtLeast(0.82)
        );
    }

    /// <summary>How many objects of each catalogued type are listed, and as what.</summary>
    public static IEnumerable<Figure> RubinAlerts()
    {
        Dictionary<string, string[]> types = Truths("signals/rubin-alerts-types.csv");
        return from row in Search("signals/rubin-alerts.parquet", findsPeriods: true)
            let type = types[row.ObjectId][0]
            where type is "QSO" or "EB*" or "RR*"
            group row by (type, row.KindText) into alike
            orderby alike.Key
            select new Figure(
                $"Rubin alerts, {alike.Key.type}",
                alike.Key.KindText is "" ? "not listed" : alike.Key.KindText,
                alike.Count()
            );
    }

    private static Figure Share(string name, string figure, bool[] outcomes, (double, double) target) =>
        new(name, $"{figure}, of {outcomes.Length}", outcomes.Average(outcome => outcome ? 1 : 0), target);

    private static ObjectVariability[] Search(string path, bool findsPeriods)
    {
        var ml = new MLContext(seed: 1);
        return Search(ml, ml.Data.Cache(ml.Data.LoadLightCurves(Needs.Data(path))), findsPeriods);
    }

    private static ObjectVariability[] Search(MLContext ml, IDataView curves, bool findsPeriods) =>
        [.. ml.FindVariables(curves, options: new VariableSearchOptions { FindsPeriods = findsPeriods }).Objects];

    private static Dictionary<string, string[]> Truths(string path) =>
        File.ReadLines(Needs.Data(path))
            .Skip(1)
            .Select(line => line.Split(','))
            .ToDictionary(row => row[0], row => row[1..]);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static RealCurve Without(RealCurve curve, double from, double to)
    {
        T[] Kept<T>(T[] values) => [.. values.Where((_, i) => curve.Mjd[i] < from || curve.Mjd[i] > to)];
        return curve with
        {
            Flux = Kept(curve.Flux),
            FluxErr = Kept(curve.FluxErr),
            ScienceFlux = curve.ScienceFlux is null ? null : Kept(curve.ScienceFlux),
            Mjd = Kept(curve.Mjd),
        };
    }
}
