using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Calibration;
using UncleVal.ModelFiles;
using UncleVal.Noise;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Stages;
using static UncleVal.LightCurveColumns;

namespace UncleVal;

/// <summary>
/// Adds the vectors BinnedMjd, BinnedFlux, BinnedFluxErr and BinnedMeasurements, with one value for each bin that has a
/// usable measurement. The flux is a robust mean of detrended fluxes, and its error holds the white, night and season
/// noise. Measurements with one of a survey's recommended flags are left out.
/// </summary>
public sealed class BinLightCurvesTransformer : LightCurveTransformer
{
    internal const string Kind = "bin";

    private const string SettingsName = "bin.json";

    private static readonly InputColumnNames Names = new() { Flux = DetrendedFlux, FluxErr = DetrendedFluxErr };
    private static readonly string[] NoiseColumns = [WhiteFluxErr, NightNoise, SeasonNoise, SeasonDays];

    internal BinLightCurvesTransformer(double days) =>
        Days =
            days > 0 && double.IsFinite(days)
                ? days
                : throw new ArgumentException("The length of a bin must be a positive number of days.");

    /// <summary>
    /// The length of a bin. From one day up, bins begin at the observatory's noon, and so hold whole nights.
    /// </summary>
    public double Days { get; }

    internal static BinLightCurvesTransformer Load(StageFile file) =>
        file.Get(SettingsName, json => new BinLightCurvesTransformer(json.GetProperty("days").GetDouble()));

    internal static void RequireTimes(DataViewSchema schema)
    {
        if (!schema.Has(Mjd))
        {
            throw new UncleValException(
                $"Light curves can be binned only by their times, and the data has no column '{Mjd}'. "
                    + "Name the catalog's time column (CatalogOptions.Columns)."
            );
        }
    }

    internal override StageFile ToFile() =>
        new StageFile(Kind) { Version = 3 }.With(SettingsName, json => json.WriteNumber("days", Days));

    internal override StageBinding Bind(DataViewSchema schema)
    {
        RequireTimes(schema);
        var cuts = new CurveCuts(new TrainingCuts(), schema, VariabilityFilter.Default);
        var reader = new LightCurveReader(schema, Names, [.. NoiseColumns, .. cuts.Columns], exposureNames: [Mjd]);
        DataViewSchema.DetachedColumn[] outputs =
        [
            new(BinnedMjd, new VectorDataViewType(NumberDataViewType.Double)),
            new(BinnedFlux, SchemaColumns.FloatVector),
            new(BinnedFluxErr, SchemaColumns.FloatVector),
            new(BinnedMeasurements, new VectorDataViewType(NumberDataViewType.Int32)),
        ];
        return new StageBinding(reader.Inputs, outputs, row => new BinnedRow(reader, cuts, row, Days).Getters());
    }

    /// <summary>The bins for one cursor. They are worked out once a row, however many columns are read.</summary>
    private sealed class BinnedRow(LightCurveReader reader, CurveCuts cuts, DataViewRow row, double days)
    {
        private readonly LightCurveReader.Row source = reader.Open(row);
        private readonly LightCurve curve = reader.NewCurve();
        private List<Bin> bins = [];
        private long position = -1;

        public Delegate[] Getters() =>
            [Getter(bin => bin.Time), Getter(bin => bin.Flux), Getter(bin => bin.Error), Getter(bin => bin.Count)];

        private ValueGetter<VBuffer<T>> Getter<T>(Func<Bin, T> read) =>
            (ref vector) =>
            {
                if (row.Position != position || position < 0)
                    bins = ReadBins();
                position = row.Position;
                VBufferEditor<T> editor = VBufferEditor.Create(ref vector, bins.Count);
                for (int i = 0; i < bins.Count; i++)
                    editor.Values[i] = read(bins[i]);
                vector = editor.Commit();
            };

        private List<Bin> ReadBins()
        {
            source.Read(curve);
            cuts.Apply(curve);
            if (curve.Count == 0)
                return [];

            var slow = new SlowNoise(
                curve.Values(NightNoise)[0],
                curve.Values(SeasonNoise)[0],
                curve.Values(SeasonDays)[0]
            );
            var shares = NoiseShares.Of(curve.Values(WhiteFluxErr)[0] / curve.FluxErr[0], slow);
            return new BinnedCurve(Series.Of(curve), shares, days).Bins;
        }
    }
}
