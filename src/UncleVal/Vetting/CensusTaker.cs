using Microsoft.ML;
using UncleVal.Conventions.Surveys;
using UncleVal.LightCurves;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Rows.Objects;

namespace UncleVal.Vetting;

/// <summary>Takes a <see cref="SkyCensus"/>, if it can in a pass that somebody else makes over the catalog.</summary>
internal sealed class CensusTaker : IRunSink
{
    /// <summary>Wider than the pixels of any survey. A larger radius is a mistake of unit.</summary>
    private const double MaxJoinRadiusArcsec = 60;

    private readonly IDataView curves;
    private readonly CurveSelection selection;
    private readonly double joinRadiusArcsec;
    private readonly List<Source> sources = [];
    private int opened;
    private int finished;

    /// <param name="curves">Light curves as the catalog reports them: with a cluster, this rank's share.</param>
    /// <param name="names">Their columns.</param>
    /// <param name="joinRadiusArcsec">Null for that of the survey's convention.</param>
    public CensusTaker(IDataView curves, InputColumnNames names, double? joinRadiusArcsec)
    {
        if (joinRadiusArcsec is not (null or (>= 0 and <= MaxJoinRadiusArcsec)))
            throw new ArgumentException($"The radius of a join must be from 0 to {MaxJoinRadiusArcsec} arcseconds.");
        curves.Schema.RequireCurves(names);
        curves.Schema.Label(names.ObjectId);
        string[] position = [LightCurveColumns.Ra, LightCurveColumns.Dec];
        if (joinRadiusArcsec > 0 && !position.All(curves.Schema.Has))
            throw new UncleValException("The catalog has no ra and dec, so its objects cannot be joined by position.");

        this.curves = curves;
        this.joinRadiusArcsec = joinRadiusArcsec ?? UsualRadius(curves.Schema, names);
        var reader = new LightCurveReader(curves.Schema, names, [], exposureNames: position);
        selection = new CurveSelection(reader, _ => true, _ => true, _ => { });
        Watched = new CurveRunsView(curves, selection, () =>
        {
            Interlocked.Increment(ref opened);
            return this;
        });
    }

    /// <summary>The same curves. The first pass over them also takes the census.</summary>
    public IDataView Watched { get; }

    /// <summary>Reads the catalog, unless somebody has read <see cref="Watched"/> to its end.</summary>
    public SkyCensus Take(CurveScan scan, Cluster? cluster)
    {
        if (opened == 0 || finished < opened)
        {
            sources.Clear();
            new CurveRunsView(curves, selection, () => this).EnsureRead(scan with { Stage = "Mapping the objects" });
        }
        cluster?.Merge(
            writer => sources.ForEach(source => source.Write(writer)),
            other => sources.Add(Source.Read(other))
        );

        // The order of reading differs from run to run, and must not settle a tie.
        Source[] ordered =
        [
            .. sources
                .OrderBy(source => source.Id)
                .ThenByDescending(source => (source.Count, source.Flux))
                .ThenBy(source => source.Band, StringComparer.Ordinal),
        ];
        sources.Clear();
        sources.TrimExcess();
        return new SkyCensus(ordered, joinRadiusArcsec);
    }

    void IRunSink.Add(Span<LightCurve> run, bool isAtBatchEdge)
    {
        foreach (LightCurve curve in run)
        {
            var source = Source.Of(curve);
            lock (sources)
                sources.Add(source);
        }
    }

    void IRunSink.Finish() => Interlocked.Increment(ref finished);

    private static double UsualRadius(DataViewSchema schema, InputColumnNames names)
    {
        string? survey = schema.GetColumnOrNull(names.Band) is { } band
            ? CurveAnnotations.Text(band, CurveAnnotations.Survey)
            : null;
        return KnownSurveys.All.FirstOrDefault(known => known.Name == survey)?.JoinRadiusArcsec ?? 0;
    }
}
