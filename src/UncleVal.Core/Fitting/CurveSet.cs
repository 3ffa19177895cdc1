using System.Numerics.Tensors;
using UncleVal.Expressions;
using UncleVal.Models;
using UncleVal.Photometry;

namespace UncleVal.Fitting;

/// <summary>Light curves laid end to end, for fitting.</summary>
internal sealed class CurveSet
{
    private const int BlockMeasurements = 4096;

    private readonly List<string> bands;
    private readonly TrainingView view;
    private readonly Lazy<float[]> shownErrors;

    /// <param name="curves">Curves of usable measurements, all with the same columns.</param>
    /// <param name="bands">The model's bands, which include those of all the curves.</param>
    /// <param name="standIn">What training sees in place of a measurement's own flux.</param>
    public CurveSet(IReadOnlyList<LightCurve> curves, IReadOnlyList<string> bands, StandIn standIn = StandIn.Median)
    {
        Curves = curves;
        this.bands = [.. bands];
        view = new TrainingView(curves, standIn);
        shownErrors = new Lazy<float[]>(view.Errors);

        Offsets = new int[curves.Count + 1];
        for (int c = 0; c < curves.Count; c++)
            Offsets[c + 1] = Offsets[c] + curves[c].Count;
        Blocks = CutIntoBlocks(Offsets);

        Err = AsMeasured(LightCurveColumns.FluxErr);
        Residual = AsMeasured(LightCurveColumns.Flux);
        foreach ((int c, LightCurve curve) in curves.Index())
        {
            float centre = LightCurve.Centre(curve.Flux);
            foreach (ref float flux in Residual.AsSpan(RangeOf(c)))
                flux -= centre;
        }
    }

    public IReadOnlyList<LightCurve> Curves { get; }

    public IReadOnlyList<string> Bands => bands;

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
    public float[] Err { get; private set; }

    /// <summary>The same curves with other errors for u to multiply, such as those that visit scales give.</summary>
    public CurveSet WithErrors(float[] errors)
    {
        var copy = (CurveSet)MemberwiseClone();
        copy.Err = errors;
        return copy;
    }

    /// <summary>The same, given the factors on each curve's errors.</summary>
    public CurveSet WithScales(Func<LightCurve, float[]> scalesOf) =>
        WithErrors([.. Curves.SelectMany(scalesOf).Zip(Err, (scale, error) => scale * error)]);

    /// <summary>A model's corrected errors, as training sees them.</summary>
    public float[] Sigma(Model model)
    {
        float[] sigma = Evaluate(model.Formula.U)[0];
        TensorPrimitives.Multiply(sigma, Err, sigma);
        return sigma;
    }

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
