using System.Runtime.InteropServices;
using Microsoft.ML;
using UncleVal.LightCurves;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Splits;

namespace UncleVal.Search;

/// <summary>
/// Gives each object's curves to an action, on any thread. With a cluster, each object goes to one rank.
/// </summary>
internal delegate void ObjectSource(CurveScan scan, Action<Span<LightCurve>> take);

/// <summary>
/// The steps of a search: fit every object's models, learn what constant stars look like, and then search the
/// candidates for periods.
/// </summary>
internal sealed class ObjectSearch(
    ObjectSource source,
    DataViewSchema schema,
    VariableSearchOptions options,
    CurveScan scan
)
{
    /// <summary>
    /// So many quiet objects are searched for a period, to tell a catalog of faint pulsators from a field.
    /// </summary>
    private const int Probes = 9;

    private readonly bool correctsTimes = CurveAnnotations.HasObservatoryTimes(schema);

    /// <summary>In order of their ids.</summary>
    public List<ObjectStatistics> Objects { get; private set; } = [];

    /// <summary>Whether the flux and the error of a model were given up for the reported ones.</summary>
    public bool UsesReported { get; private set; }

    /// <summary>Judges with what an earlier search learned.</summary>
    public void Apply(SearchModel model)
    {
        Objects = Collect("Fitting the models", bands => ObjectFigures.Of(bands));
        AddPeriods(Objects.Where(own => model.WantsPeriod(own.Figures)));
    }

    /// <param name="trustsErrors">Whether the errors were calibrated on another catalog.</param>
    /// <param name="areReported">Whether they were not calibrated at all.</param>
    public SearchModel Learn(bool trustsErrors, bool areReported)
    {
        Objects = Collect("Fitting the models", bands => ObjectFigures.Of(bands));
        TestedObject[] tested = [.. Objects.Where(own => own.Figures.IsTested).Select(own => own.Figures.Tested)];
        var model = new SearchModel(
            CatalogNull.Learn(tested, trustsErrors, areCalibrated: !areReported),
            options.FindsPeriods
        );
        if (model.Stars.LearnedFrom > 0 && !AreQuietStarsPeriodic(model))
        {
            AddPeriods(Objects.Where(own => model.WantsPeriod(own.Figures)));
            return WithThreshold(model);
        }

        // Trends and errors that were learned from variables would hide them.
        model = model with { Stars = CatalogNull.Assumed(trustsErrors) };
        UsesReported = !trustsErrors && !areReported;
        if (UsesReported)
            Apply(model);
        else
            AddPeriods(Objects.Where(own => model.WantsPeriod(own.Figures)));
        return WithThreshold(model);
    }

    /// <summary>Adds the highest p-value that the procedure of Benjamini and Hochberg lists.</summary>
    public SearchModel WithThreshold(SearchModel model)
    {
        double[] chances =
        [
            .. Objects
                .AsParallel()
                .Where(own => own.Figures.IsTested)
                .Select(own => Math.Exp(model.LogChance(own.Figures))),
        ];
        Array.Sort(chances);
        int found = FalseDiscoveries.QValues(chances).Count(q => q <= options.FalseDiscoveryRate);
        double chance = options.FalseDiscoveryRate * Math.Max(1, found) / Math.Max(1, chances.Length);
        return model with { LogListedChance = Math.Log(chance) };
    }

    private bool AreQuietStarsPeriodic(SearchModel model)
    {
        if (!model.FindsPeriods)
            return false;
        IEnumerable<ObjectStatistics> quiet = Objects
            .Where(own => own.Figures.IsTested && !model.WantsPeriod(own.Figures))
            .OrderBy(own => own.Id.Fingerprint);
        List<ObjectStatistics> probed = WithPeriods(quiet.Take(Probes));
        return 2 * probed.Count(own => own.Figures.PeriodLogOdds > Evidences.Strong) > Probes;
    }

    private void AddPeriods(IEnumerable<ObjectStatistics> candidates)
    {
        Dictionary<ObjectKey, ObjectStatistics> searched = WithPeriods(candidates)
            .DistinctBy(own => own.Id)
            .ToDictionary(own => own.Id);
        foreach (ref ObjectStatistics own in CollectionsMarshal.AsSpan(Objects))
            own = searched.GetValueOrDefault(own.Id, own);
    }

    private List<ObjectStatistics> WithPeriods(IEnumerable<ObjectStatistics> chosen)
    {
        Dictionary<ObjectKey, ObjectFigures> wanted = chosen
            .DistinctBy(own => own.Id)
            .ToDictionary(own => own.Id, own => own.Figures);
        if (wanted.Count == 0)
            return [];
        return Collect("Searching for periods", bands =>
        {
            if (!wanted.TryGetValue(bands[0].Id, out ObjectFigures figures))
                return null;
            figures.Add(ModelCurve.FoldOf(bands, correctsTimes));
            return figures;
        });
    }

    /// <summary>What all threads and ranks make of their objects, in order of the ids.</summary>
    private List<ObjectStatistics> Collect(string stage, Func<Span<LightCurve>, ObjectFigures?> measure)
    {
        List<ObjectStatistics> all = [];
        source(scan with { Stage = stage }, bands =>
        {
            foreach (LightCurve curve in UsesReported ? bands : [])
                SearchedColumns.Restore(curve);
            if (measure(bands) is not { } figures)
                return;
            lock (all)
                all.Add(new ObjectStatistics(bands[0].Id, figures));
        });
        options.Cluster?.Merge(
            writer => all.ForEach(own => own.Write(writer)),
            reader => all.Add(ObjectStatistics.Read(reader))
        );
        ObjectKey[] ids = [.. all.Select(own => own.Id)];
        ids.AsSpan().Sort(CollectionsMarshal.AsSpan(all));
        return all;
    }
}
