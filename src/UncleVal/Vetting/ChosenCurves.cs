using System.Collections.Concurrent;
using Microsoft.ML;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Rows.Objects;
using UncleVal.Splits;

namespace UncleVal.Vetting;

/// <summary>Reads the light curves of a few objects. A model in the view is applied to those objects only.</summary>
internal static class ChosenCurves
{
    /// <summary>Each chosen object's curves in the usual order of the bands. Every rank gets them all.</summary>
    public static Dictionary<ObjectKey, LightCurve[]> Read(
        IDataView data,
        CurveSelection selection,
        HashSet<ObjectKey> chosen,
        CurveScan scan,
        Cluster? cluster
    )
    {
        CurveSelection narrowed = selection with { WantsObject = id => chosen.Contains(selection.ObjectOf(id)) };
        using var objects = new WholeObjects(data, narrowed, cluster);
        return Pick(objects, selection, chosen, scan, cluster);
    }

    /// <summary>The same from objects that were read before, with that selection, and may still be cached.</summary>
    public static Dictionary<ObjectKey, LightCurve[]> Pick(
        WholeObjects objects,
        CurveSelection selection,
        HashSet<ObjectKey> chosen,
        CurveScan scan,
        Cluster? cluster
    )
    {
        if (chosen.Count == 0)
            return [];
        var found = new ConcurrentBag<LightCurve>();
        objects.Run(
            scan,
            () => found,
            (kept, bands) =>
            {
                foreach (LightCurve band in chosen.Contains(bands[0].Id) ? bands : [])
                    kept.Add(band.Copy());
            }
        );
        cluster?.Merge(
            writer => found.ToList().ForEach(curve => curve.Write(writer)),
            other => found.Add(LightCurve.Read(other, selection.Reader.Columns))
        );
        return found
            .OrderBy(curve => curve.Band, Comparer<string>.Create(Passbands.Compare))
            .GroupBy(curve => curve.Id)
            .ToDictionary(bands => bands.Key, bands => bands.ToArray());
    }
}
