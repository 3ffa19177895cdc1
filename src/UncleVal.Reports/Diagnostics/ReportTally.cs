using UncleVal.Evaluation;
using UncleVal.Photometry;
using UncleVal.Statistics;
using UncleVal.Whitening;

namespace UncleVal.Diagnostics;

/// <summary>An evaluation's tally, and what the figures need besides.</summary>
internal sealed class ReportTally : CalibrationTally
{
    private float[][] residuals =
    [
        [],
        [],
    ];

    public ReportTally(IReadOnlyList<string> modelColumns)
    {
        Bands = Part(new Tallies<string, BandTally>(() => new BandTally()));
        Detectors = Part(new Tallies<int, WidthTally>(() => new WidthTally()));
        Samples = Part(new Tallies<int, MeasurementSample>(() => new MeasurementSample(modelColumns)));
        Rejected = Part(new Tallies<int, RejectedSample>(() => new RejectedSample()));
        Scores = Part(new CurveScores());
    }

    /// <summary>The columns that it uses where the catalog has them.</summary>
    public static string[] Columns { get; } =
    [LightCurveColumns.Seeing, LightCurveColumns.SkyBg, LightCurveColumns.Detector];

    public Tallies<string, BandTally> Bands { get; }

    public Tallies<int, WidthTally> Detectors { get; }

    /// <summary>By the index of the magnitude bin, so that the few bright stars are seen.</summary>
    public Tallies<int, MeasurementSample> Samples { get; }

    public CurveScores Scores { get; }

    /// <summary>By the index of the magnitude bin.</summary>
    public Tallies<int, RejectedSample> Rejected { get; }

    public override void AddUnfiltered(WhitenedCurve curve)
    {
        base.AddUnfiltered(curve);
        if (curve.Curve.IsVariable)
            Rejected[curve.Bin.Index].Add(curve);
    }

    public override void Add(WhitenedCurve curve)
    {
        base.Add(curve);
        BandTally band = Bands[curve.Curve.Band];
        Scores.Add(curve);
        Samples[curve.Bin.Index].Add(curve);
        if (curve.Sides > 1)
            band.Factors[curve.Bin.Index].Add(curve);

        Standardize(curve);
        ReadOnlySpan<float> seeing = Optional(curve.Curve, LightCurveColumns.Seeing);
        ReadOnlySpan<float> sky = Optional(curve.Curve, LightCurveColumns.SkyBg);
        ReadOnlySpan<float> detectors = Optional(curve.Curve, LightCurveColumns.Detector);
        ReadOnlySpan<long> visits = curve.Curve.Visits;
        for (int i = 0; i < curve.Curve.Count; i++)
        {
            if (i < seeing.Length && float.IsFinite(seeing[i]))
                Count(band.Seeing[BandTally.KeyOf(seeing[i])], i, curve.Sides);
            if (i < sky.Length && float.IsFinite(sky[i]))
                Count(band.Sky[BandTally.KeyOf(sky[i])], i, curve.Sides);
            if (i < detectors.Length && detectors[i] is >= 0 and <= short.MaxValue)
                Count(Detectors[(int)detectors[i]], i, curve.Sides);
            if (i < visits.Length && visits[i] >= 0 && band.HasRoomFor(visits[i]))
                Count(band.Visits[visits[i]], i, curve.Sides);
        }
    }

    /// <summary>A column's values, or none if the curve lacks it.</summary>
    private static ReadOnlySpan<float> Optional(LightCurve curve, string column) =>
        curve.IndexOf(column) is >= 0 and int i ? curve.Column(i) : [];

    /// <summary>
    /// A whitened residual mixes measurements, so it cannot be charged to one visit. (x − μ)/√(σ² − 1/W) can, and is
    /// also N(0,1): it compares one measurement with the mean of the others.
    /// </summary>
    private void Standardize(WhitenedCurve curve)
    {
        if (residuals[0].Length < curve.Curve.Count)
            residuals = [new float[2 * curve.Curve.Count], new float[2 * curve.Curve.Count]];
        for (int side = 0; side < curve.Sides; side++)
        {
            ReadOnlySpan<float> flux = curve.Flux(side);
            ReadOnlySpan<float> err = curve.Err(side);
            double mean = Whitener.WeightedMean(flux, err, out double weight);
            for (int i = 0; i < flux.Length; i++)
                residuals[side][i] = (float)((flux[i] - mean) / Math.Sqrt(((double)err[i] * err[i]) - (1 / weight)));
        }
    }

    private void Count(WidthTally tally, int measurement, int sides)
    {
        for (int side = 0; side < sides; side++)
            tally.Sizes[side].Add(residuals[side][measurement]);
    }
}
