using UncleVal.Photometry;

namespace UncleVal.Sources.Simulation;

/// <summary>The simulated tables, under DP1's column names. The names of the truth columns begin with "true".</summary>
internal static class Dp1Schema
{
    public const string Nest = "objectForcedSource";

    /// <summary>The leaf columns of DP1's object catalog, light curves included.</summary>
    public const int Dp1Leaves = 1335;

    private const double ExposureSeconds = 30;
    private const double PixelArcsec = 0.2;
    private const double FwhmPerSigma = 2.355;

    private static readonly string[] BandNames = [.. Passband.All.Select(band => band.Name)];

    public static RecordColumns<SimulatedObject> Objects(bool hasSystematics)
    {
        var columns = new RecordColumns<SimulatedObject>
        {
            { "_healpix_29", o => o.Healpix29 },
            { "objectId", o => o.Id },
            { "coord_ra", o => o.Position.Ra },
            { "coord_dec", o => o.Position.Dec },
        };
        foreach ((int band, string name) in BandNames.Index())
        {
            columns.Add(name + "_psfFlux", o => (float)Magnitudes.ToFlux(o.Magnitude(band)));
            columns.Add(name + "_psfMag", o => (float)o.Magnitude(band));
            columns.Add(name + "_extendedness", o => o.IsExtended ? 1f : 0f);
        }
        columns.Add("trueVariable", o => o.Amplitude > 0);
        if (hasSystematics)
            columns.Add("trueBlend", o => (float)o.Response.Blend);
        return columns;
    }

    /// <summary>Adds random columns, two floats to each flag as in DP1.</summary>
    public static void AddFillers(RecordColumns<SimulatedObject> columns, int count)
    {
        foreach (int filler in Enumerable.Range(0, count))
        {
            double Value(SimulatedObject o) => new RandomStream((ulong)o.Healpix29).Branch(filler).Uniform();
            if (filler % 3 == 2)
                columns.Add($"filler{filler}_flag", o => Value(o) < 0.1);
            else
                columns.Add($"filler{filler}", o => (float)Value(o));
        }
    }

    public static RecordColumns<SimulatedMeasurement> Measurements(bool nested, bool hasSystematics)
    {
        RecordColumns<SimulatedMeasurement> columns = nested ? new(Nest) : new() { { "objectId", m => m.Object.Id } };
        columns.Add("visit", m => m.Exposure.Visit);
        columns.Add("detector", m => (long)m.Exposure.Detector);
        columns.Add("band", BandNames, m => m.Exposure.Band);
        columns.Add("midpointMjdTai", m => m.Exposure.Mjd);
        columns.Add("psfFlux", m => m.Direct.Value);
        columns.Add("psfFluxErr", m => m.Direct.Error);
        columns.Add("psfDiffFlux", m => m.Difference.Value);
        columns.Add("psfDiffFluxErr", m => m.Difference.Error);
        foreach ((int flag, string name) in Survey.Flags.Index())
            columns.Add(name, m => m.Flag == flag);
        columns.Add("trueU", m => m.Direct.TrueU);
        columns.Add("trueDiffU", m => m.Difference.TrueU);
        if (hasSystematics)
        {
            columns.Add("trueTrend", m => m.Trend);
            columns.Add("trueErrorScale", m => (float)m.Exposure.Faults!.ErrorScale);
        }
        return columns;
    }

    public static RecordColumns<Exposure> Visits() =>
        new()
        {
            { "visitId", e => e.Visit },
            { "detectorId", e => (long)e.Detector },
            { "band", BandNames, e => e.Band },
            { "expMidptMJD", e => e.Mjd },
            { "expTime", _ => ExposureSeconds },
            { "seeing", e => e.Seeing },
            { "psfSigma", e => (float)(e.Seeing / FwhmPerSigma / PixelArcsec) },
            { "skyBg", e => e.SkyBg },
            { "skyNoise", e => MathF.Sqrt(e.SkyBg) },
            { "zeroPoint", e => (float)Passband.All[e.Band].ZeroPoint },
            { "magLim", e => Magnitudes.FromFlux(5 * e.SkyError) },
        };
}
