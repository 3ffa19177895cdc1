namespace UncleVal.Sky;

/// <summary>
/// Finds the nearest of a fixed set of positions: a k-d tree of unit vectors, stored so that the middle of each range
/// splits it. Any number of threads may search at once.
/// </summary>
internal sealed class SkyIndex
{
    private const int LeafSize = 8;

    private readonly (SkyPoint Point, int Row)[] entries;
    private readonly byte[] axes;

    /// <summary>Indexes positions in degrees. Rows without a valid position are never found.</summary>
    public SkyIndex(ReadOnlySpan<double> ra, ReadOnlySpan<double> dec)
    {
        var valid = new List<(SkyPoint, int)>(ra.Length);
        for (int row = 0; row < ra.Length; row++)
        {
            if (SkyPoint.IsValid(ra[row], dec[row]))
                valid.Add((SkyPoint.FromDegrees(ra[row], dec[row]), row));
        }
        entries = [.. valid];
        axes = new byte[entries.Length];
        Build(0, entries.Length, new double[entries.Length]);
    }

    /// <summary>The row nearest to a position and within the radius (the first of equally near ones), or −1.</summary>
    public int Nearest(double ra, double dec, double radiusArcsec, out double separationArcsec)
    {
        Span<(double Arcsec, int Row)> found = stackalloc (double, int)[1];
        (separationArcsec, int row) = Nearest(ra, dec, radiusArcsec, found) == 1 ? found[0] : (double.NaN, -1);
        return row;
    }

    /// <summary>Finds as many rows within the radius as fit, the nearest first, and returns their number.</summary>
    public int Nearest(double ra, double dec, double radiusArcsec, Span<(double Arcsec, int Row)> found)
    {
        double radius = radiusArcsec * SkyPoint.RadiansPerArcsec;
        double chord = radius < Math.PI ? 2 * Math.Sin(radius / 2) : double.PositiveInfinity;
        found.Fill((chord * chord, int.MaxValue));
        if (SkyPoint.IsValid(ra, dec))
            Search(0, entries.Length, SkyPoint.FromDegrees(ra, dec), found);

        // The search leaves squared chords in the place of the separations.
        int count = 0;
        for (; count < found.Length && found[count].Row != int.MaxValue; count++)
        {
            double angle = 2 * Math.Asin(Math.Min(1, Math.Sqrt(found[count].Arcsec) / 2));
            found[count].Arcsec = angle / SkyPoint.RadiansPerArcsec;
        }
        return count;
    }

    private static double Along(SkyPoint point, int axis) =>
        axis == 0 ? point.X
        : axis == 1 ? point.Y
        : point.Z;

    private void Build(int start, int end, double[] keys)
    {
        if (end - start <= LeafSize)
            return;
        int axis = Enumerable.Range(0, 3).MaxBy(candidate => Extent(start, end, candidate));
        int middle = (start + end) >>> 1;
        for (int i = start; i < end; i++)
            keys[i] = Along(entries[i].Point, axis);
        Array.Sort(keys, entries, start, end - start);
        axes[middle] = (byte)axis;
        Build(start, middle, keys);
        Build(middle + 1, end, keys);
    }

    private double Extent(int start, int end, int axis)
    {
        double low = 1;
        double high = -1;
        for (int i = start; i < end; i++)
        {
            double value = Along(entries[i].Point, axis);
            low = Math.Min(low, value);
            high = Math.Max(high, value);
        }
        return high - low;
    }

    private void Search(int start, int end, SkyPoint target, Span<(double ChordSquared, int Row)> best)
    {
        if (end - start <= LeafSize)
        {
            for (int i = start; i < end; i++)
                Consider(i, target, best);
            return;
        }

        int middle = (start + end) >>> 1;
        Consider(middle, target, best);
        double offset = Along(target - entries[middle].Point, axes[middle]);
        Search(offset < 0 ? start : middle + 1, offset < 0 ? middle : end, target, best);
        if (offset * offset <= best[^1].ChordSquared)
            Search(offset < 0 ? middle + 1 : start, offset < 0 ? end : middle, target, best);
    }

    private void Consider(int entry, SkyPoint target, Span<(double ChordSquared, int Row)> best)
    {
        SkyPoint chord = entries[entry].Point - target;
        (double, int) candidate = (chord.Dot(chord), entries[entry].Row);
        if (candidate.CompareTo(best[^1]) >= 0)
            return;
        int place = best.Length - 1;
        for (; place > 0 && candidate.CompareTo(best[place - 1]) < 0; place--)
            best[place] = best[place - 1];
        best[place] = candidate;
    }
}
