using System.Collections.Concurrent;
using System.Numerics.Tensors;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Rows.Objects;
using UncleVal.Search;
using UncleVal.Splits;
using UncleVal.Statistics;

namespace UncleVal.Periods;

/// <summary>Searches every object of a catalog, on all cores and ranks.</summary>
internal static class CatalogPeriods
{
    /// <summary>
    /// A model fitted to a catalog of variables takes their variation for error. The search fits any further scatter
    /// itself, so it loses little if a band's typical error is held to this many times the reported one.
    /// </summary>
    private const double MostInflation = 2;

    /// <summary>
    /// Puts an object's curves in the usual order of the bands, limits their errors, and copies them.
    /// </summary>
    public static PeriodInput InputOf(Span<LightCurve> bands, bool correctsTimes)
    {
        bands.Sort((a, b) => Passbands.Compare(a.Band, b.Band));
        foreach (LightCurve curve in bands)
        {
            int white = curve.IndexOf(LightCurveColumns.WhiteFluxErr);
            Span<float> errors = white < 0 ? curve.FluxErr : curve.Column(white);
            double inflation = Median.Of(errors) / Median.Of(curve.Values(SearchedColumns.ReportedErr));
            if (inflation > MostInflation)
                TensorPrimitives.Multiply(errors, (float)(MostInflation / inflation), errors);

            // A figure then shows the errors that were used.
            errors.CopyTo(curve.FluxErr);
        }
        return PeriodInput.Of(bands, correctsTimes);
    }

    /// <summary>A row for each object: the surest period first, and those without one last.</summary>
    public static ObjectPeriod[] Find(
        SearchInput input,
        PeriodSearchOptions options,
        bool correctsTimes,
        CurveScan scan
    )
    {
        CurveSelection selection = input.Selection;
        var unmeasured = new UnmeasuredObjects();
        var found = new ConcurrentBag<ObjectPeriod>();
        using var objects = new WholeObjects(input.Data, unmeasured.Watch(selection), options.Cluster);
        objects.Run(
            scan,
            () => found,
            (own, bands) => own.Add(ObjectPeriod.Search(bands, options.Range, correctsTimes))
        );
        options.Cluster?.Merge(
            writer => found.ToList().ForEach(row => row.Write(writer)),
            reader => found.Add(ObjectPeriod.Read(reader))
        );

        HashSet<ObjectKey> measured = [.. found.Select(row => row.Key)];
        IEnumerable<ObjectPeriod> rest = unmeasured
            .Except([], options.Cluster)
            .Where(own => !measured.Contains(selection.ObjectOf(own.Id)))
            .Select(own => ObjectPeriod.Unmeasured(own.Id) with { Ra = own.Figures.Ra, Dec = own.Figures.Dec });
        return [.. found.Concat(rest).OrderByDescending(row => row.LogOdds).ThenBy(row => row.Key)];
    }
}
