using Microsoft.ML;
using UncleVal.Objects;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Splits;

namespace UncleVal.Calibration;

/// <summary>Applies <see cref="TrainingCuts"/> to light curves.</summary>
internal sealed class CurveCuts
{
    private const string VisitCut = "excluded visits";

    private static readonly string[] ObjectProperties = [LightCurveColumns.Magnitude, LightCurveColumns.Extendedness];

    private readonly List<(string Name, Func<LightCurve, bool> Passes)> cuts = [];
    private readonly List<string> columns = [];
    private readonly HashSet<long> excludedVisits;
    private readonly IReadOnlyList<string>? bands;

    public CurveCuts(TrainingCuts options, DataViewSchema schema)
    {
        excludedVisits = [.. options.ExcludedVisits];
        bands = options.Bands;
        if (bands is not null)
            cuts.Add(("other bands", curve => KeepsBand(curve.Band)));
        foreach (
            string property in ObjectProperties.Where(column => options.RequireObjectProperties && schema.Has(column))
        )
        {
            Add("no object properties", property, float.IsFinite);
        }

        if (options.PointSourcesOnly)
            Add("extended sources", LightCurveColumns.Extendedness, value => value < 0.5);
        if (options.MaxMagnitude is { } limit && schema.Has(LightCurveColumns.Magnitude))
            Add("magnitude limit", LightCurveColumns.Magnitude, value => value < limit);
        else if (options.MaxMagnitude is not null)
        {
            cuts.Add(
                ("magnitude limit", curve =>
                    Magnitudes.FromFlux(LightCurve.Centre(curve.ScienceFlux)) < options.MaxMagnitude
                )
            );
        }

        if (options is not { MinColor: null, MaxColor: null })
        {
            Add("colour", LightCurveColumns.ColorGR, value =>
                value >= (options.MinColor ?? double.MinValue) && value < (options.MaxColor ?? double.MaxValue)
            );
        }
    }

    /// <summary>The columns that the curves must hold.</summary>
    public IReadOnlyList<string> Columns => columns;

    public bool NeedsVisits => excludedVisits.Count > 0;

    public IEnumerable<string> Names =>
        (NeedsVisits ? [VisitCut] : Enumerable.Empty<string>()).Concat(cuts.Select(cut => cut.Name));

    /// <summary>The curves of some objects that pass the cuts. The reader must read <see cref="Columns"/>.</summary>
    public CurveSelection Select(LightCurveReader reader, Func<ObjectKey, bool> wantsObject) =>
        new(reader, wantsObject, KeepsBand, curve => Apply(curve));

    /// <summary>Removes what fails from the curve, which is left empty if it fails as a whole.</summary>
    public void Apply(LightCurve curve, Tally? removed = null)
    {
        int count = NeedsVisits ? curve.RemoveWhere((c, i) => excludedVisits.Contains(c.Visits[i])) : 0;
        if (count > 0)
            removed?.Add(VisitCut, curve.Count == 0 ? 1 : 0, count);
        foreach ((string name, Func<LightCurve, bool> passes) in cuts)
        {
            if (curve.Count > 0 && !passes(curve))
            {
                removed?.Add(name, 1, curve.Count);
                curve.Reset(0);
            }
        }
    }

    private bool KeepsBand(string band) => bands is null || bands.Contains(band);

    private void Add(string name, string column, Func<float, bool> passes)
    {
        columns.Add(column);
        cuts.Add((name, curve => passes(curve.Values(column)[0])));
    }
}
