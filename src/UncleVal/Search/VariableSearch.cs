using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Applicability;
using UncleVal.Rows;
using UncleVal.Rows.Objects;
using UncleVal.Vetting;

namespace UncleVal.Search;

/// <summary>One search of a catalog, from its light curves to its table.</summary>
internal sealed class VariableSearch(
    MLContext ml,
    VariableSearchOptions options,
    IProgress<WorkProgress>? progress,
    CancellationToken cancellation
)
{
    public VariableTable Run(IDataView curves, ITransformer? given)
    {
        var scan = new CurveScan("Listing the objects", progress, cancellation);
        var taker = new CensusTaker(curves, options.InputColumns, options.JoinRadiusArcsec);
        ITransformer noise = given ?? Detrend(taker.Watched);
        SkyCensus census = taker.Take(scan, options.Cluster);
        var input = new SearchInput(ml, curves, noise, options.InputColumns, census.JoinedIds);
        if (given is not null)
            Check(given, curves, input);

        var unmeasured = new UnmeasuredObjects();
        string[] seeing = curves.Schema.Has(LightCurveColumns.Seeing) ? [LightCurveColumns.Seeing] : [];
        CurveSelection selection = input.SelectionWith([SearchInput.ReportedFlux, .. seeing]);
        using var objects = new WholeObjects(input.Data, unmeasured.Watch(selection), options.Cluster);
        var search = new ObjectSearch(SourceOf(objects), curves.Schema, options, scan);
        SearchModel model;
        if (input.Saved is { } saved)
        {
            model = saved.Model with { FindsPeriods = options.FindsPeriods };
            search.Apply(model);
            model = search.WithThreshold(model);
        }
        else
        {
            bool keepsErrors = given is null && options.Detrending.KeepReportedErrors;
            model = search.Learn(
                trustsErrors: given is not null || keepsErrors,
                input.Columns.AreReported || keepsErrors
            );
        }
        if (search.UsesReported)
            input.Columns = SearchedColumns.AsReported(options.InputColumns);

        if (options.AllObjects is { } listed)
            unmeasured.Add(listed, options.InputColumns, search.Objects, scan);
        search.Objects.AddRange(unmeasured.Except(search.Objects, options.Cluster));
        CurveScan vetting = scan with { Stage = "Vetting the candidates" };
        var vetter = new Vetter(curves, census, ids =>
            ChosenCurves.Pick(objects, selection, ids, vetting, options.Cluster)
        );
        (ObjectVariability[] rows, string[] rules) = vetter.Vet(
            Ranking.Of(search.Objects, model, options.FalseDiscoveryRate)
        );
        ITransformer[] stages =
        [
            .. search.UsesReported ? [] : input.Stages,
            input.Saved ?? new FindVariablesTransformer(input.Columns, model),
        ];
        return new VariableTable(rows, options.FalseDiscoveryRate, input, new TransformerChain<ITransformer>(stages))
        {
            Census = census,
            SuspectRules = rules,
            Noise = NoiseOf(model.Stars, input, rows.Count(row => row.IsTested)),
        };
    }

    public static ObjectSource SourceOf(WholeObjects objects) =>
        (scan, take) => objects.Run(scan, () => take, (own, bands) => own(bands));

    private static string NoiseOf(CatalogNull stars, SearchInput input, int tested)
    {
        if (stars.LearnedFrom > 0)
        {
            string origin = input.Saved is null ? "this catalog" : "the model's catalog";
            return $"The white, nightly and slow noise of constant stars was learned from "
                + $"{stars.LearnedFrom:N0} quiet objects of {origin}.";
        }
        string cause =
            input.Saved is not null ? "The model's catalog had no quiet majority"
            : tested < CatalogNull.MinObjects ? "So few objects cannot show what constant stars look like"
            : "The catalog has no quiet majority";
        string free = stars.LeavesErrorsFree
            ? "each object's white and nightly noise was left free"
            : "the errors were taken as right, each object's nightly noise was left free";
        return $"{cause}, so no noise was learned: {free}, and some slow noise was allowed for. "
            + "The p-values err on the safe side.";
    }

    private void Check(ITransformer given, IDataView curves, SearchInput input)
    {
        if (input.Saved is null && input.Columns.AreReported)
        {
            throw new UncleValException(
                $"The model adds no column '{LightCurveColumns.CorrectedFluxErr}'. "
                    + "Give one from UncleCalibrate() or Detrend(), or no model."
            );
        }
        ApplicabilityCheck.Report(ml, ApplicabilityCheck.Find(given, curves, options.Cluster), null, options.Cluster);
    }

    private DetrendTransformer Detrend(IDataView curves)
    {
        DetrendOptions detrending = options.Detrending with
        {
            InputColumns = options.InputColumns,
            Cluster = options.Cluster,
            Progress = progress,
            CancellationToken = cancellation,
        };
        return ml.Transforms.Detrend(detrending).Fit(curves);
    }
}
