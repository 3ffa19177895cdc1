using System.Runtime.InteropServices;
using Microsoft.ML;
using UncleVal.Applicability;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Rows.Objects;
using UncleVal.Splits;
using UncleVal.Stages;

namespace UncleVal.Search;

/// <summary>
/// One search: calibrate, learn the noise from a sample, measure every object, and compare it with the quiet ones.
/// </summary>
internal sealed class VariableSearch(
    MLContext ml,
    VariableSearchOptions options,
    IProgress<WorkProgress>? progress,
    CancellationToken cancellation
)
{
    /// <summary>
    /// The measurements from which the tails of the noise are learned: enough to match them out to 3.5σ.
    /// </summary>
    private const int NoiseBudget = 600_000;

    /// <summary>With fewer tested objects than this, the null distribution is mostly assumed.</summary>
    private const int FewObjects = 100;

    private const string NoQuietMajority =
        "Most of the objects vary, so the catalog has no quiet majority to show what constant stars look like.";

    public VariableTable Run(IDataView curves, ITransformer? given)
    {
        ITransformer model = given ?? Detrend(curves);
        var input = new SearchInput(ml, curves, model, options.InputColumns, options.JoinedIds);
        if (given is not null)
        {
            ApplicabilityCheck.Report(
                ml,
                ApplicabilityCheck.Find(given, curves, options.Cluster),
                null,
                options.Cluster
            );
        }
        var scan = new CurveScan("Measuring the objects", progress, cancellation);
        using var objects = new WholeObjects(input.Data, input.Selection, options.Cluster);
        CurveScan learning = scan with { Stage = "Learning the noise" };
        IReadOnlyList<LightCurve> sample = SampledCurves
            .Read(objects.FirstPass, input.SampleReader, NoiseBudget, learning, options.Cluster, input.SamplePreview)
            .Curves;

        bool isQuiet = given is null ? QuietMajority.ByReportedErrors(sample) : QuietMajority.ByModelErrors(sample);
        RequireModelUnless(isQuiet, given);
        NoiseProfile noise = isQuiet ? NoiseProfile.Fit(sample) : NoiseProfile.Typical;
        List<ObjectStatistics>[] shares = objects.Run(
            scan,
            () => new List<ObjectStatistics>(),
            (own, bands) => own.Add(ObjectStatistics.Of(bands, noise))
        );
        List<ObjectStatistics> all = Gather(shares, scan);

        isQuiet &= QuietMajority.ByCorrelations(all);
        RequireModelUnless(isQuiet, given);
        string? warning = WarningFor(isQuiet, all.Count(own => own.IsTested));
        if (warning is not null && options.Cluster is not { Rank: > 0 })
            ml.Warn(warning);
        CatalogNull constantStars = isQuiet ? CatalogNull.Fit(all) : CatalogNull.Typical;
        ObjectVariability[] rows = Ranking.Of(all, constantStars, options.FalseDiscoveryRate);
        return new VariableTable(rows, options.FalseDiscoveryRate, input) { Warning = warning };
    }

    private static void RequireModelUnless(bool isQuiet, ITransformer? given)
    {
        if (!isQuiet && given is null)
        {
            throw new UncleValException(
                $"{NoQuietMajority} Use the model option, with a model from UncleCalibrate() on an ordinary field of "
                    + "the same survey."
            );
        }
    }

    private DetrendTransformer Detrend(IDataView curves)
    {
        var detrending = new DetrendOptions
        {
            InputColumns = options.InputColumns,
            Cluster = options.Cluster,
            Progress = progress,
            CancellationToken = cancellation,
        };
        return ml.Transforms.Detrend(detrending).Fit(curves);
    }

    /// <summary>
    /// The objects of all threads and ranks, and those that have no light curve, in order of their ids.
    /// </summary>
    private List<ObjectStatistics> Gather(List<ObjectStatistics>[] shares, CurveScan scan)
    {
        var all = new List<ObjectStatistics>(shares.Sum(share => share.Count));
        foreach (List<ObjectStatistics> share in shares)
        {
            all.AddRange(share);
            share.Clear();
            share.TrimExcess();
        }
        options.Cluster?.Merge(
            writer => all.ForEach(own => own.Write(writer)),
            reader => all.Add(ObjectStatistics.Read(reader))
        );
        if (options.AllObjects is { } listed)
        {
            HashSet<ObjectKey> measured = [.. all.Select(own => own.Id)];
            CurveScan listing = scan with { Stage = "Listing the objects" };
            all.AddRange(UnmeasuredObjects.Find(listed, options.InputColumns, measured, listing, options.Cluster));
        }
        ObjectKey[] ids = [.. all.Select(own => own.Id)];
        ids.AsSpan().Sort(CollectionsMarshal.AsSpan(all));
        return all;
    }

    private static string? WarningFor(bool isQuiet, int tested)
    {
        const string Assumed =
            "The p-values rest on the errors and on what constant stars are usually like, and are only rough.";
        if (!isQuiet)
            return $"{NoQuietMajority} {Assumed}";
        return tested is > 0 and < FewObjects
            ? $"Only {tested} objects could be tested, too few to show what constant stars look like. {Assumed}"
            : null;
    }
}
