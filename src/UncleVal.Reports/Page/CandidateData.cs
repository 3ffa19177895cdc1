using System.Text.Json;
using UncleVal.Diagnostics;
using UncleVal.Drawing;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Search;
using UncleVal.Splits;
using UncleVal.Vetting;

namespace UncleVal.Page;

/// <summary>What the script of the page of variables draws from: the candidates, their curves, and the sky.</summary>
internal sealed class CandidateData
{
    /// <summary>More rows than this make a browser slow to sort them.</summary>
    private const int MaxCandidates = 5000;

    /// <summary>The objects that came nearest to being listed, which show what the threshold looks like.</summary>
    private const int NearMisses = 10;

    private const int Neighbours = 3;

    // These keep the largest page to some tens of megabytes. A neighbour gets half of a candidate's points.
    private const int DetailedCandidates = 200;
    private const int DetailedPoints = 1000;
    private const int OtherPoints = 80;
    private const int MaxStars = 30_000;

    /// <summary>The map calls one in so many objects a bright star.</summary>
    private const int ObjectsPerBrightStar = 200;

    private readonly VariableTable table;
    private readonly SkyCensus census;
    private readonly ObjectVariability[] rows;
    private readonly Dictionary<ObjectKey, LightCurve[]> curves;
    private readonly string[] bands;

    /// <summary>Makes one pass, for the curves of the candidates and their neighbours.</summary>
    public CandidateData(VariableTable table, CurveScan scan, Cluster? cluster)
    {
        this.table = table;
        census = table.Census;
        IEnumerable<ObjectVariability> missed = table.Objects.Take(table.Tested).Skip(table.Found).Take(NearMisses);

        // Where there is not room for all, the clean candidates come before the suspects.
        IEnumerable<ObjectVariability> listed = table.Objects.Take(table.Found).OrderBy(row => row.IsSuspect);
        rows = [.. listed.Take(MaxCandidates), .. missed];
        IEnumerable<ObjectKey> neighbours = rows.SelectMany(row => census.Nearest(row.Key, Neighbours))
            .Select(other => other.Source.Id);
        curves = ChosenCurves.Read(
            table.Input.Data,
            table.Input.SelectionWith(SearchInput.ReportedFlux),
            [.. rows.Select(row => row.Key), .. neighbours],
            scan,
            cluster
        );
        IEnumerable<string> names = curves.Values.SelectMany(own => own).Select(curve => curve.Band).Distinct();
        bands = [.. names.Order(Comparer<string>.Create(Passbands.Compare))];
    }

    /// <summary>What the page leaves out, in words.</summary>
    public string Limits =>
        (
            table.Found > MaxCandidates
                ? $"Only the first {MaxCandidates:N0} candidates are here, the clean before the suspects. The other "
                    + $"{table.Found - MaxCandidates:N0} are in the table's file. "
                : ""
        )
        + $"A plot has at most {DetailedPoints:N0} points, or {OtherPoints} after the first {DetailedCandidates} "
        + "candidates, and keeps the most extreme. An arrowhead is a point beyond the axis. The map has at most "
        + $"{MaxStars:N0} other objects, and its bright stars are the brightest one in {ObjectsPerBrightStar}.";

    private bool IsDifferenceFlux => table.Input.Selection.Reader.Image == ImageKind.Difference;

    /// <summary>JSON in which &lt;, &gt; and &amp; are escaped, so that no text can end its element.</summary>
    public string ToJson()
    {
        object[] candidates = new object[rows.Length];
        Parallel.For(0, rows.Length, rank => candidates[rank] = Candidate(rows[rank], rank));

        Source[] placed = [.. census.Objects.Where(star => double.IsFinite(star.Ra + star.Dec) && star.Flux > 0)];
        placed = [.. placed.OrderByDescending(star => star.Flux)];
        int brightStars = Math.Min(placed.Length / ObjectsPerBrightStar, MaxStars / 10);
        IEnumerable<double[]> stars = placed[..brightStars]
            .Concat(Cloud.Thin(placed[brightStars..], MaxStars - brightStars))
            .Select(star =>
                new[] { Math.Round(star.Ra, 5), Math.Round(star.Dec, 5), Math.Round(Magnitudes.FromFlux(star.Flux), 1) }
            );
        return JsonSerializer.Serialize(
            new
            {
                candidates,
                stars,
                brightStars,
            }
        );
    }

    private static double? Known(double value, int decimals) =>
        double.IsFinite(value) ? Math.Round(value, decimals) : null;

    private static IEnumerable<string> Facts(ObjectVariability row)
    {
        yield return $"{row.Significance:F1}σ, q = {row.QValue:G2}";
        yield return $"{row.Measurements:N0} measurements";
        if (float.IsFinite(row.Amplitude))
        {
            yield return row.IsUpperLimit
                ? $"rms < {row.Amplitude:F3} mag"
                : $"rms {row.Amplitude:F3} ± {row.AmplitudeErr:F3} mag";
        }
        if (double.IsFinite(row.EventTime))
            yield return $"peak at MJD {row.EventTime:F1}";
        if (row.IsKnown is not null)
            yield return KnownAs(row);
        if (row.JoinedIds.Length > 0)
            yield return $"ids {row.JoinedIds}";
    }

    private static string KnownAs(ObjectVariability row) =>
        row.IsKnown switch
        {
            true => $"known {row.KnownName} {row.KnownType}".TrimEnd(),
            false => "new",
            null => "",
        };

    private object Candidate(ObjectVariability row, int rank)
    {
        int points = rank < DetailedCandidates ? DetailedPoints : OtherPoints;
        return new
        {
            id = row.ObjectId,
            joinedIds = row.JoinedIds,
            ra = double.IsFinite(row.Dec) ? Known(row.Ra, 6) : null,
            dec = Known(row.Dec, 6),
            isListed = row.IsVariable,
            significance = Known(row.Significance, 3),
            kind = row.KindText,
            magnitude = Known(row.MeanMagnitude, 3),
            amplitude = Known(row.Amplitude, 4),
            period = Known(row.Period, 8),
            reasons = row.SuspectReasonsText,
            known = KnownAs(row),
            facts = string.Join(" · ", Facts(row)),
            panels = OwnPlots(row, points).ToArray(),
            neighbours = NeighbourPlots(row, points / 2).ToArray(),
        };
    }

    private IEnumerable<object> OwnPlots(ObjectVariability row, int points)
    {
        if (!curves.TryGetValue(row.Key, out LightCurve[]? own))
            yield break;
        var drawn = new ObjectCurves(own, bands);
        int perBand = PerBand(points, own);

        // Against time, a periodic model is a blur. Its fold shows it.
        bool hasModel = row.Kind is not (VariabilityKind.None or VariabilityKind.Periodic);
        CurveSeries[] after = hasModel ? drawn.Fitted(row.Kind, perBand) : drawn.Measured();
        ScaledCurves both = Scale(drawn.TimeLabel, [.. drawn.Reported(), .. after], perBand, own);
        yield return PlotData.Of("As reported", both, ..own.Length);
        yield return PlotData.Of(
            hasModel ? $"Detrended, with the model ({row.KindText})" : "Detrended",
            both,
            own.Length..
        );
        if (
            double.IsFinite(row.Period)
            && drawn.BestFold(perBand, table.Input.Data.Schema) is (double period, [_, ..] fold)
        )
        {
            yield return PlotData.Of(
                $"Folded at {period:G7} days, with the model",
                Scale("", fold, perBand, own) with
                {
                    X = new Axis("phase", 0, 1),
                },
                ..
            );
        }
    }

    private IEnumerable<object> NeighbourPlots(ObjectVariability row, int points)
    {
        foreach ((Source other, double arcsec) in census.Nearest(row.Key, Neighbours))
        {
            if (!curves.TryGetValue(other.Id, out LightCurve[]? own))
                continue;
            var drawn = new ObjectCurves(own, bands);
            ScaledCurves scaled = Scale(drawn.TimeLabel, drawn.Measured(), PerBand(points, own), own);
            yield return PlotData.Of($"{arcsec:F0}″ away: {other.Id}", scaled, ..);
        }
    }

    private static int PerBand(int points, LightCurve[] own) => Math.Max(points / own.Length, Source.MinMeasurements);

    private ScaledCurves Scale(string timeLabel, CurveSeries[] series, int perBand, LightCurve[] own) =>
        ScaledCurves.Of(timeLabel, series, IsDifferenceFlux, perBand, aligns: own.Length > 1);
}
