using Microsoft.ML;
using UncleVal.LightCurves;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Rows.Objects;
using UncleVal.Splits;

namespace UncleVal.Calibration;

/// <summary>Applies <see cref="TrainingCuts"/>, and the flags that a survey recommends, to light curves.</summary>
internal sealed class CurveCuts
{
    private const string VisitCut = "excluded visits";

    private static readonly string[] ObjectProperties = [LightCurveColumns.Magnitude, LightCurveColumns.Extendedness];

    private readonly List<(string Name, Func<LightCurve, bool> Passes)> cuts = [];
    private readonly List<string> columns = [];
    private readonly HashSet<long> excludedVisits;
    private readonly IReadOnlyList<string>? bands;
    private readonly string[] flags;

    /// <param name="options">The cuts.</param>
    /// <param name="schema">The view's schema.</param>
    /// <param name="filter">The classic filter belongs to a recipe that knows no recommended flags.</param>
    public CurveCuts(TrainingCuts options, DataViewSchema schema, VariabilityFilter filter)
    {
        flags =
            filter == VariabilityFilter.Classic
                ? []
                : [.. CurveAnnotations.RecommendedFlags(schema).Select(string.Intern)];
        columns.AddRange(flags);
        excludedVisits = [.. options.ExcludedVisits];
        bands = options.Bands;
        if (bands is not null && schema.GetColumnOrNull(LightCurveColumns.Band) is { } band)
            bands = [.. bands.Union(bands.Select(new StoredBands(band).BandOf))];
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
        {
            Add("magnitude limit", LightCurveColumns.Magnitude, value => value < limit);
        }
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
        [.. flags, .. NeedsVisits ? [VisitCut] : Array.Empty<string>(), .. cuts.Select(cut => cut.Name)];

    /// <summary>The curves of some objects that pass the cuts. The reader must read <see cref="Columns"/>.</summary>
    public CurveSelection Select(LightCurveReader reader, Func<ObjectKey, bool> wantsObject) =>
        new(reader, wantsObject, KeepsBand, curve => Apply(curve));

    public bool KeepsBand(string band) => bands is null || bands.Contains(band);

    /// <summary>Removes what fails from the curve, which is left empty if it fails as a whole.</summary>
    public void Apply(LightCurve curve, Tally? removed = null)
    {
        foreach (string flag in flags)
        {
            if (curve.Values(flag).Contains(1))
                RemoveFlagged(curve, flag, removed);
        }
        if (NeedsVisits)
            Remove(curve, VisitCut, (c, i) => excludedVisits.Contains(c.Visits[i]), removed);
        foreach ((string name, Func<LightCurve, bool> passes) in cuts)
        {
            if (curve.Count > 0 && !passes(curve))
            {
                removed?.Add(name, 1, curve.Count);
                curve.Reset(0);
            }
        }
    }

    private static void RemoveFlagged(LightCurve curve, string flag, Tally? removed) =>
        Remove(curve, flag, (c, i) => c.Values(flag)[i] == 1, removed);

    private static void Remove(LightCurve curve, string cut, Func<LightCurve, int, bool> fails, Tally? removed)
    {
        int count = curve.RemoveWhere(fails);
        if (count > 0)
            removed?.Add(cut, curve.Count == 0 ? 1 : 0, count);
    }

    private void Add(string name, string column, Func<float, bool> passes)
    {
        columns.Add(column);
        cuts.Add((name, curve => passes(curve.Values(column)[0])));
    }
}
