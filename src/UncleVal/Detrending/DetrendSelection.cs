using Microsoft.ML;
using UncleVal.Calibration;
using UncleVal.Fitting;
using UncleVal.Photometry;
using UncleVal.Recipe;
using UncleVal.Rows;
using UncleVal.Stages.Scaling;

namespace UncleVal.Detrending;

/// <summary>Goes from a view to the <see cref="DetrendFit"/>. Creating it checks the schema.</summary>
internal sealed class DetrendSelection
{
    /// <summary>The usual names of the observing conditions, besides the seeing and the sky.</summary>
    private static readonly string[] OtherConditions = ["airmass", "zenithDistance", "clrcoeff"];

    private static readonly string[] Properties = [LightCurveColumns.ColorGR, LightCurveColumns.Extendedness];

    private readonly DetrendOptions options;
    private readonly string[] features;
    private readonly string[] conditions;
    private readonly CurveCuts cuts;
    private readonly LightCurveReader reader;

    public DetrendSelection(DataViewSchema schema, DetrendOptions options)
    {
        InputColumnNames names = options.InputColumns;
        schema.RequireCurves(names);
        schema.Label(names.ObjectId);
        this.options = options;
        features = FeatureColumns.OfDefaultModel(schema, names);
        conditions =
        [
            .. options.Conditions?.Select(name => FeatureColumns.Resolve(schema, names, name))
                ?? UsualConditions(schema),
        ];
        cuts = new CurveCuts(new TrainingCuts(), schema, VariabilityFilter.Default);
        string[] columns = [.. features, .. conditions, .. cuts.Columns, .. Properties.Where(schema.Has)];
        reader = new LightCurveReader(schema, names, columns, exposureNames: ExposureColumns.Names);
    }

    /// <summary>The flags that keep a measurement out of the fit, although the view has it.</summary>
    public IReadOnlyList<string> Flags => cuts.Columns;

    public DetrendFit Read(IDataView input)
    {
        var sample = new CurveSample(options.MaxMeasurements, seed: null, longest: int.MaxValue);
        var bands = new BandSet();
        var scan = new CurveScan("Reading", options.Progress, options.CancellationToken);
        long offered = 0;
        bool Prepare(LightCurve curve)
        {
            bands.Add(curve.Band);
            cuts.Apply(curve);
            return !curve.IsVariable;
        }

        new ViewCurves(input, reader, scan, options.Cluster, Prepare).ForEach(() =>
            curve =>
            {
                Interlocked.Add(ref offered, curve.Count);
                sample.Offer(curve);
            }
        );
        double[] total = [offered];
        options.Cluster?.Sum(total);
        List<LightCurve> curves = sample.Finish(reader.Columns, options.Cluster);
        string[] allBands = bands.Finish(options.Cluster);
        if (allBands.Length == 0)
        {
            throw new UncleValException(
                "There is no light curve to detrend. Check the catalog, its bands and its region."
            );
        }

        bool isWhole = !sample.IsThinned;
        return new DetrendFit(curves, allBands, reader.Image, features, conditions)
        {
            Catalog = isWhole
                ? null
                : new ViewCurves(input, reader, scan with { Stage = "Measuring the visits" }, options.Cluster, Prepare),
            KeepsReportedErrors = options.KeepReportedErrors,
            SampledShare = isWhole ? 1 : curves.Sum(curve => (long)curve.Count) / total[0],
        };
    }

    private static IEnumerable<string> UsualConditions(DataViewSchema schema)
    {
        string[] usual = [LightCurveColumns.Seeing, LightCurveColumns.SkyBg, .. OtherConditions];
        string? Find(string name) =>
            schema
                .Where(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase) && !column.IsHidden)
                .Where(column => column.IsVector() && column.ItemType() is Microsoft.ML.Data.NumberDataViewType)
                .Select(column => column.Name)
                .FirstOrDefault();
        return usual.Select(Find).OfType<string>();
    }
}
