using UncleVal.Expressions;
using UncleVal.Photometry;

namespace UncleVal.Fitting;

/// <summary>Light curves laid end to end, for fitting.</summary>
internal sealed class CurveSet
{
    private const int BlockMeasurements = 4096;

    private readonly List<string> bands;
    private readonly float[] centres,
        scienceCentres;

    /// <param name="curves">Curves of usable measurements, all with the same columns.</param>
    /// <param name="bands">The model's bands, which include those of all the curves.</param>
    public CurveSet(IReadOnlyList<LightCurve> curves, IReadOnlyList<string> bands)
    {
        (Curves, this.bands) = (curves, [.. bands]);
        Offsets = new int[curves.Count + 1];
        centres = new float[curves.Count];
        scienceCentres = new float[curves.Count];
        List<Range> blocks = [];
        for (int c = 0, first = 0; c < curves.Count; c++)
        {
            Offsets[c + 1] = Offsets[c] + curves[c].Count;
            centres[c] = LightCurve.Centre(curves[c].Flux);
            scienceCentres[c] =
                curves[c].ScienceFlux == curves[c].Flux ? centres[c] : LightCurve.Centre(curves[c].ScienceFlux);
            if (Offsets[c + 1] - Offsets[first] >= BlockMeasurements || c == curves.Count - 1)
                blocks.Add(first..(first = c + 1));
        }

        Blocks = blocks;
        Err = AsMeasured(LightCurveColumns.FluxErr);
        Residual = AsMeasured(LightCurveColumns.Flux);
        for (int c = 0; c < curves.Count; c++)
        {
            foreach (ref float flux in Residual.AsSpan(RangeOf(c)))
                flux -= centres[c];
        }
    }

    public IReadOnlyList<LightCurve> Curves { get; }

    /// <summary>Curve c holds the measurements from Offsets[c] up to Offsets[c + 1].</summary>
    public int[] Offsets { get; }

    /// <summary>
    /// Runs of curves small enough for the cache. Sums are taken block by block, so they do not depend on the thread
    /// count.
    /// </summary>
    public IReadOnlyList<Range> Blocks { get; }

    public int Measurements => Offsets[^1];

    /// <summary>
    /// The flux less its curve's median, which single precision then holds well however bright the star.
    /// </summary>
    public float[] Residual { get; }

    public float[] Err { get; }

    public float SignalToNoise(int curve) => scienceCentres[curve] / Err[Offsets[curve]];

    public float Brightness(int curve) => NoiseModel.Brightness(SignalToNoise(curve));

    public Range RangeOf(int curve) => Offsets[curve]..Offsets[curve + 1];

    public Range RangeOf(Range curves) => Offsets[curves.Start.Value]..Offsets[curves.End.Value];

    /// <summary>
    /// A column as training sees it. Each flux is its curve's median, or a model could read the residual off its input.
    /// </summary>
    public float[] ForTraining(string column) =>
        column switch
        {
            LightCurveColumns.Flux => PerCurve(c => centres[c]),
            LightCurveColumns.ScienceFlux => PerCurve(c => scienceCentres[c]),
            LightCurveColumns.FluxErr => ErrAtMedianFlux(),
            _ => AsMeasured(column),
        };

    /// <summary>A column as scoring sees it. The band is its index in the model.</summary>
    public float[] AsMeasured(string column)
    {
        if (column == LightCurveColumns.Band)
            return PerCurve(c => bands.IndexOf(Curves[c].Band));
        float[] values = GC.AllocateUninitializedArray<float>(Measurements);
        for (int c = 0; c < Curves.Count; c++)
            Curves[c].Values(column).CopyTo(values.AsSpan(Offsets[c]));
        return values;
    }

    /// <summary>The formulas' columns as training sees them.</summary>
    public float[][] Evaluate(params Expr[] formulas) => new VectorProgram(formulas).Run(ForTraining, Measurements);

    /// <summary>The formulas' columns as scoring sees them.</summary>
    public float[][] Score(params Expr[] formulas) => new VectorProgram(formulas).Run(AsMeasured, Measurements);

    /// <summary>
    /// Some surveys, ZTF among them, compute the error from the measured flux alone, so it gives the residual away too.
    /// Where a curve's errors plainly follow its residuals, that trend is taken out.
    /// </summary>
    private float[] ErrAtMedianFlux()
    {
        const double Significance = 5;
        float[] values = [.. Err];
        for (int c = 0; c < Curves.Count; c++)
        {
            ReadOnlySpan<float> residual = Residual.AsSpan(RangeOf(c));
            Span<float> err = values.AsSpan(RangeOf(c));
            double n = err.Length,
                x = 0,
                y = 0,
                xx = 0,
                xy = 0,
                yy = 0;
            for (int i = 0; i < err.Length; i++)
            {
                double dx = residual[i],
                    dy = err[i] - err[0];
                (x, y, xx, xy, yy) = (x + dx, y + dy, xx + (dx * dx), xy + (dx * dy), yy + (dy * dy));
            }

            double slope = (xy - (x * y / n)) / (xx - (x * x / n)),
                explained = slope * (xy - (x * y / n));
            if (n < 6 || !(explained * (n - 2) > Significance * Significance * (yy - (y * y / n) - explained)))
                continue;
            for (int i = 0; i < err.Length; i++)
                err[i] = (float)Math.Max(err[i] - (slope * residual[i]), err[i] / 4);
        }
        return values;
    }

    private float[] PerCurve(Func<int, float> value)
    {
        float[] values = GC.AllocateUninitializedArray<float>(Measurements);
        for (int c = 0; c < Curves.Count; c++)
            values.AsSpan(RangeOf(c)).Fill(value(c));
        return values;
    }
}
