using System.Numerics.Tensors;
using UncleVal.Expressions;
using UncleVal.Photometry;

namespace UncleVal.Fitting;

/// <summary>Light curves laid end to end, for fitting.</summary>
internal sealed class CurveSet
{
    private const int BlockMeasurements = 4096;

    private readonly List<string> bands;
    private readonly float[] signalToNoise;
    private readonly TrainingView view;
    private readonly Lazy<float[]> shownErrors;

    /// <param name="curves">Curves of usable measurements, all with the same columns.</param>
    /// <param name="bands">The model's bands, which include those of all the curves.</param>
    /// <param name="standIn">What training sees in place of a measurement's own flux.</param>
    /// <param name="scalesOf">
    /// Gives factors on a curve's errors that a fit is to take as they are, such as its visits' scales.
    /// </param>
    public CurveSet(
        IReadOnlyList<LightCurve> curves,
        IReadOnlyList<string> bands,
        StandIn standIn = StandIn.Median,
        Func<LightCurve, float[]>? scalesOf = null
    )
    {
        Curves = curves;
        StandIn = standIn;
        this.bands = [.. bands];
        view = new TrainingView(curves, standIn);
        shownErrors = new Lazy<float[]>(view.Errors);

        Offsets = new int[curves.Count + 1];
        for (int c = 0; c < curves.Count; c++)
            Offsets[c + 1] = Offsets[c] + curves[c].Count;
        Blocks = CutIntoBlocks(Offsets);

        Err = AsMeasured(LightCurveColumns.FluxErr);
        Residual = AsMeasured(LightCurveColumns.Flux);
        signalToNoise = new float[curves.Count];
        foreach ((int c, LightCurve curve) in curves.Index())
        {
            float centre = LightCurve.Centre(curve.Flux);
            float scienceCentre = curve.ScienceFlux == curve.Flux ? centre : LightCurve.Centre(curve.ScienceFlux);
            signalToNoise[c] = curve.Count > 0 ? scienceCentre / curve.FluxErr[0] : float.NaN;
            if (scalesOf is not null)
                TensorPrimitives.Multiply(curve.FluxErr, scalesOf(curve), Err.AsSpan(RangeOf(c)));
            foreach (ref float flux in Residual.AsSpan(RangeOf(c)))
                flux -= centre;
        }
    }

    public IReadOnlyList<LightCurve> Curves { get; }

    public StandIn StandIn { get; }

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

    /// <summary>The errors that u multiplies.</summary>
    public float[] Err { get; }

    /// <summary>The same curves, with factors on their errors.</summary>
    public CurveSet WithScales(Func<LightCurve, float[]> scalesOf) => new(Curves, bands, StandIn, scalesOf);

    /// <summary>The median flux on the direct image, over the first error.</summary>
    public float SignalToNoise(int curve) => signalToNoise[curve];

    public float Brightness(int curve) => NoiseModel.Brightness(SignalToNoise(curve));

    public Range RangeOf(int curve) => Offsets[curve]..Offsets[curve + 1];

    public Range RangeOf(Range curves) => Offsets[curves.Start.Value]..Offsets[curves.End.Value];

    /// <summary>A column as training sees it, through the <see cref="TrainingView"/>.</summary>
    public float[] ForTraining(string column) =>
        column switch
        {
            LightCurveColumns.Flux or LightCurveColumns.ScienceFlux => view.Fluxes(column),
            LightCurveColumns.FluxErr => shownErrors.Value,
            _ => AsMeasured(column),
        };

    /// <summary>A column as scoring sees it. The band is its index in the model.</summary>
    public float[] AsMeasured(string column)
    {
        float[] values = GC.AllocateUninitializedArray<float>(Measurements);
        for (int c = 0; c < Curves.Count; c++)
        {
            if (column == LightCurveColumns.Band)
                values.AsSpan(RangeOf(c)).Fill(bands.IndexOf(Curves[c].Band));
            else
                Curves[c].Values(column).CopyTo(values.AsSpan(Offsets[c]));
        }
        return values;
    }

    /// <summary>The formulas' columns as training sees them.</summary>
    public float[][] Evaluate(params Expr[] formulas) => new VectorProgram(formulas).Run(ForTraining, Measurements);

    /// <summary>The formulas' columns as scoring sees them.</summary>
    public float[][] Score(params Expr[] formulas) => new VectorProgram(formulas).Run(AsMeasured, Measurements);

    private static List<Range> CutIntoBlocks(int[] offsets)
    {
        List<Range> blocks = [];
        int first = 0;
        for (int end = 1; end < offsets.Length; end++)
        {
            if (offsets[end] - offsets[first] < BlockMeasurements && end < offsets.Length - 1)
                continue;
            blocks.Add(first..end);
            first = end;
        }
        return blocks;
    }
}
