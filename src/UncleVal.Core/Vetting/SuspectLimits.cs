namespace UncleVal.Vetting;

/// <summary>The values of <see cref="Surroundings"/> up to which an object of one catalog is a suspect.</summary>
internal sealed record SuspectLimits(float BlendArcsec, float GlareArcsec, float SwarmArcsec, float SeenShare)
{
    /// <summary>Where candidates are this many times as common as usual, three in four are artefacts.</summary>
    private const double CrowdFactor = 4;

    /// <summary>Each round takes the usual rate from the objects that the last one left clean.</summary>
    private const int Rounds = 3;

    /// <summary>An object that is missing from most of its visits is a suspect in any catalog.</summary>
    private static readonly float LeastSeenShare = float.BitDecrement(Surroundings.MostVisits);

    /// <summary>Learns the limits from the objects that were tested.</summary>
    public static SuspectLimits Learn((Surroundings Around, bool IsCandidate)[] objects)
    {
        var limits = new SuspectLimits(-1, -1, -1, LeastSeenShare);
        for (int round = 0; round < Rounds; round++)
        {
            var clean = Array.FindAll(objects, one => limits.ReasonsFor(one.Around) == SuspectReasons.None);

            // One candidate more keeps the rate above zero.
            double usual = (clean.Count(one => one.IsCandidate) + 1.0) / (clean.Length + 1);
            float LimitOf(Func<Surroundings, float> sign) =>
                Crowding.Limit(objects.Select(one => (sign(one.Around), one.IsCandidate)), usual, CrowdFactor * usual);

            limits = new SuspectLimits(
                LimitOf(around => around.BlendArcsec),
                LimitOf(around => around.GlareArcsec),
                LimitOf(around => around.SwarmArcsec),
                Math.Max(LimitOf(around => around.SeenShare < 1 ? around.SeenShare : float.NaN), LeastSeenShare)
            );
        }
        return limits;
    }

    public SuspectReasons ReasonsFor(Surroundings around)
    {
        SuspectReasons reasons = SuspectReasons.None;
        if (around.GlareArcsec <= GlareArcsec || around.SwarmArcsec <= SwarmArcsec)
            reasons |= SuspectReasons.Halo;
        if (around.BlendArcsec <= BlendArcsec)
            reasons |= SuspectReasons.Blended;
        if (around.SeenShare <= SeenShare)
            reasons |= SuspectReasons.Sparse;
        return reasons;
    }

    /// <summary>Each limit that was found, in words.</summary>
    public IEnumerable<string> Describe()
    {
        if (GlareArcsec >= 0)
            yield return $"halo: as much glare as {GlareArcsec:F0}″ from a star of {Surroundings.GlareMagnitude} mag";
        if (SwarmArcsec >= 0)
            yield return $"halo: {Surroundings.SwarmSize} detections that come and go within {SwarmArcsec:F0}″";
        if (BlendArcsec >= 0)
            yield return $"blended: a neighbour within {BlendArcsec:F1}″";
        yield return $"sparse: seen on at most {SeenShare:0%} of the visits that saw its fainter neighbours";
    }
}
