namespace UncleVal.Search;

/// <summary>An event, with what is left of the nights without it, and the level and the walk of that.</summary>
internal sealed record FittedEvent(Bump Bump, Series Rest, Line Level, RandomWalk Walk)
{
    /// <summary>
    /// When the event was seen at its brightest, and how bright. The bump's own peak may lie in a gap between seasons,
    /// or at one end of a plateau. So the nights are averaged, with weights that halve for each 5% below the top.
    /// </summary>
    public (double Time, double Height) Peak()
    {
        const double Sharpness = 14;
        const double MinShare = 0.1;
        Func<double, double> wandering = Walk.Through(Rest, Level.Level);
        double top = Rest.Times.Max(time => Bump.At(time)) - Bump.Level;
        var peak = new Average();
        double height = 0;
        foreach (float time in Rest.Times)
        {
            double excess = Bump.At(time) - Bump.Level;
            if (excess < MinShare * top)
                continue;
            excess = Math.Max(double.Epsilon, excess + wandering(time) - Level.Level);
            peak.Add(Sharpness * Math.Log(excess), time);
            height = Math.Max(height, excess);
        }
        return (peak.Mean, height);
    }
}
