using UncleVal.Photometry;
using UncleVal.Splits;

namespace UncleVal.Rows.Objects;

/// <summary>Makes one object of the light curves that a catalog holds under several ids.</summary>
internal static class JoinedCurves
{
    /// <summary>A curve for each band, with the id and the position of the object's own curve.</summary>
    public static LightCurve[] Of(ObjectKey id, IEnumerable<LightCurve> curves)
    {
        LightCurve[] ordered = [.. curves.OrderByDescending(curve => curve.Count).ThenBy(curve => curve.Id)];
        LightCurve own = Array.Find(ordered, curve => curve.Id == id) ?? ordered[0];
        LightCurve[] bands = [.. ordered.GroupBy(curve => curve.Band).Select(band => Merge([.. band]))];
        foreach (LightCurve band in bands)
            (band.Id, band.Ra, band.Dec) = (id, own.Ra, own.Dec);
        return bands;
    }

    /// <summary>
    /// The measurements of one band in time order. Each field of a survey is calibrated by itself, and the step between
    /// two would look like variability, so the shorter curves are moved to the median of the first and longest.
    /// </summary>
    private static LightCurve Merge(LightCurve[] parts)
    {
        if (parts.Length == 1)
            return parts[0];
        float level = LightCurve.Centre(parts[0].Flux);
        foreach (LightCurve part in parts)
        {
            float step = LightCurve.Centre(part.Flux) - level;
            foreach (ref float flux in part.Flux)
                flux -= step;
        }

        (LightCurve Part, int Index)[] points =
        [
            .. parts
                .SelectMany(part => Enumerable.Range(0, part.Count).Select(index => (part, index)))
                .OrderBy(point => point.part.HasTimes ? point.part.Mjd[point.index] : 0),
        ];
        LightCurve merged = parts[0].Copy();
        merged.Reset(points.Length);
        foreach ((int place, (LightCurve part, int index)) in points.Index())
        {
            for (int column = 0; column < merged.Columns.Count; column++)
                merged.Column(column)[place] = part.Column(column)[index];
            if (merged.HasTimes)
                merged.Mjd[place] = part.Mjd[index];
            if (merged.HasVisits)
                merged.Visits[place] = part.Visits[index];
        }
        return merged;
    }
}
