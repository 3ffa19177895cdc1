using UncleVal.Splits;

namespace UncleVal.Vetting;

/// <summary>Finds the ids that a catalog gives to one star, such as ZTF's for each filter and field.</summary>
internal static class PositionJoin
{
    /// <summary>More ids than any survey gives one star: ZTF has three filters, in up to four fields.</summary>
    private const int MaxIds = 32;

    /// <summary>
    /// For each id that is joined to another, the id of the whole object: that of its longest light curve. An id joins
    /// only if it lies within the radius of that one, so a row of close stars never becomes one long object.
    /// </summary>
    /// <param name="longest">Each id's longest light curve, in order of the ids.</param>
    /// <param name="radiusArcsec">How far apart the positions of one star may be.</param>
    public static Dictionary<ObjectKey, ObjectKey> Of(Source[] longest, double radiusArcsec)
    {
        Dictionary<ObjectKey, ObjectKey> joined = [];
        var map = new SourceMap(longest);
        foreach (Source head in longest.OrderByDescending(source => source.Count))
        {
            if (joined.ContainsKey(head.Id))
                continue;
            foreach ((Source other, _) in map.Around(head, MaxIds, radiusArcsec))
            {
                if (joined.TryAdd(other.Id, head.Id))
                    joined[head.Id] = head.Id;
            }
        }
        return joined;
    }
}
