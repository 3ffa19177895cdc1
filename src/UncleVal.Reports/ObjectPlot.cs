using Microsoft.ML;
using UncleVal.Diagnostics;
using UncleVal.Drawing;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Search;
using UncleVal.Splits;
using UncleVal.Vetting;

namespace UncleVal;

/// <summary>Draws one object of a catalog: a row for each band, with its curve and perhaps its fold.</summary>
internal sealed class ObjectPlot(MLContext ml, IDataView curves, PlotOptions options, CurveScan scan)
{
    /// <summary>Enough for any ground-based survey's whole curve, and an SVG file of a few megabytes.</summary>
    private const int MaxPoints = 20_000;

    // In pixels. One band alone gets the shape of an ordinary figure.
    private const int SoleHeight = 420;
    private const int BandHeight = 240;

    public Figure Draw(string objectId)
    {
        if (options.Period is { } given && !(given > 0 && double.IsFinite(given)))
            throw new ArgumentException("PlotOptions.Period must be a number of days above 0.");
        if (options is { Raw: true, Model: not null })
            throw new ArgumentException("Give only one of PlotOptions.Raw and PlotOptions.Model.");

        LightCurve[] bands = Read(objectId);
        var drawn = new ObjectCurves(bands, Array.ConvertAll(bands, curve => curve.Band));
        bool isDifferenceFlux = curves.Schema.Image(options.InputColumns) == ImageKind.Difference;
        Panel PanelOf(string title, CurveSeries series, Axis x)
        {
            // The magnitudes are the catalog's own, which need not be AB.
            var scaled = ScaledCurves.Of("", [series], isDifferenceFlux, MaxPoints);
            string label =
                $"{Lettering.Shorten(series.Pen.Name, 12)} {(scaled.Y.IsReversed ? "(mag)" : scaled.Y.Label)}";
            return LightCurvePanel.Draw(title, scaled with { X = x, Y = scaled.Y with { Label = label } });
        }

        (double period, CurveSeries[] folds) = FoldOf(drawn, bands);
        Axis time = ScaledCurves.Of(drawn.TimeLabel, drawn.Measured(), isDifferenceFlux, MaxPoints).X;
        string place = double.IsFinite(bands[0].Ra + bands[0].Dec)
            ? $"  ({bands[0].Ra:F5}, {bands[0].Dec:+0.00000;−0.00000})"
            : "";
        List<Panel> panels = [];
        foreach ((int band, CurveSeries series) in drawn.Measured().Index())
        {
            panels.Add(PanelOf(band == 0 ? objectId + place : "", series, time));
            if (folds.Length > 0)
                panels.Add(PanelOf(band == 0 ? $"P = {period:G7} d" : "", folds[band], new Axis("phase", 0, 1)));
        }
        return new Figure("light-curve", $"The light curve of {objectId}", "", panels)
        {
            Columns = folds.Length > 0 ? 2 : 1,
            PanelHeight = bands.Length == 1 ? SoleHeight : BandHeight,
        };
    }

    private (double Period, CurveSeries[] Series) FoldOf(ObjectCurves drawn, LightCurve[] bands)
    {
        if (options is { Fold: false, Period: null })
            return (double.NaN, []);
        if (!bands.All(CurvePoint.HasTimes))
            throw new UncleValException("The catalog has no times, so its light curves cannot be folded.");
        if (options.Period is { } period)
            return (period, drawn.Folded(mjd => (mjd / period) - Math.Floor(mjd / period)));
        return drawn.BestFold(MaxPoints, curves.Schema) is (_, [_, ..]) found
            ? found
            : throw new UncleValException(
                "The object has too few measurements for a period. Give one (PlotOptions.Period)."
            );
    }

    private LightCurve[] Read(string objectId)
    {
        InputColumnNames names = options.InputColumns;
        SkyCensus census = new CensusTaker(curves, names, options.JoinRadiusArcsec).Take(scan, cluster: null);
        var missing = new UncleValException(
            $"The catalog has no usable measurement of an object '{objectId}'. Check the id."
        );
        ObjectKey id = census.Find(objectId) ?? throw missing;

        var detrending = new DetrendOptions
        {
            InputColumns = names,
            Progress = scan.Progress,
            CancellationToken = scan.Cancellation,
        };
        ITransformer? model = options.Raw ? null : options.Model ?? ml.Transforms.Detrend(detrending).Fit(curves);
        var input = new SearchInput(ml, curves, model, names, census.JoinedIds);
        return ChosenCurves.Read(input.Data, input.Selection, [id], scan, cluster: null).GetValueOrDefault(id)
            ?? throw missing;
    }
}
