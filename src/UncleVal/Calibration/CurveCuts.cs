using Microsoft.ML;
using UncleVal.Photometry;
using UncleVal.Rows;

namespace UncleVal.Calibration;

/// <summary>Applies <see cref="TrainingCuts"/> to light curves.</summary>
internal sealed class CurveCuts
{
    private const string VisitCut = "excluded visits";

    private static readonly string[] ObjectProperties = [LightCurveColumns.Magnitude, LightCurveColumns.Extendedness];

    private readonly List<(string Name, Func<LightCurve, bool> Passes)> cuts = [];
    private readonly List<string> columns = [];
    private readonly HashSet<long> excludedVisits;

    public CurveCuts(TrainingCuts options, DataViewSchema schema)
    {
        excludedVisits = [.. options.ExcludedVisits];
        if (options.Bands is { } bands)
            cuts.Add(("other bands", curve => bands.Contains(curve.Band)));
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

    /// <summary>Removes what fails from the curve, which is left empty if it fails as a whole.</summary>
    public void Apply(LightCurve curve, Tally? removed = null)
    {
        if (NeedsVisits && curve.RemoveWhere((c, i) => excludedVisits.Contains(c.Visits[i])) is > 0 and int count)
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

    private void Add(string name, string column, Func<float, bool> passes)
    {
        columns.Add(column);
        cuts.Add((name, curve => passes(curve.Values(column)[0])));
    }
}
