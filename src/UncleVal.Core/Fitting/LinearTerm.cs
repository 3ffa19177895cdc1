using System.Numerics.Tensors;
using UncleVal.Expressions;
using UncleVal.Models;

namespace UncleVal.Fitting;

/// <summary>
/// The default model as a function of its linear term alone, on one set of curves, with the network held fixed. The
/// coefficients are those of ln A, then those of ln B; each run is the features, the bands and an intercept.
/// </summary>
internal sealed class LinearTerm
{
    private readonly Parameter weights, bias;
    private readonly float[][] design;
    private readonly float[] floorToNoise, scaleOffset, floorOffset;

    /// <param name="model">A model of <see cref="ScaleAndFloorForm"/>.</param>
    /// <param name="evaluate">Computes formulas on the curves, as training or as scoring sees them.</param>
    public LinearTerm(Model model, Func<Expr[], float[][]> evaluate)
    {
        weights = model.Parameters[ScaleAndFloorForm.Linear + ".weight"];
        bias = model.Parameters[ScaleAndFloorForm.Linear + ".bias"];
        FeatureCount = model.Spec.Features.Count;
        Expr network = ScaleAndFloorForm.Network(model.Inputs, model.Parameters) ?? Expr.Constant([0, 0]);
        float[][] columns = evaluate([model.Inputs.Standardized, 1, ScaleAndFloorForm.FloorToNoise(model.Inputs), network]);
        (design, floorToNoise, scaleOffset, floorOffset) = (columns[..^3], columns[^3], columns[^2], columns[^1]);
    }

    public int FeatureCount { get; }

    /// <summary>The number of coefficients of ln A, and of ln B.</summary>
    public int Width => design.Length;

    /// <summary>The coefficients as the model holds them.</summary>
    public double[] Coefficients
    {
        get => [.. weights.Values[..(Width - 1)], bias.Values[0], .. weights.Values[(Width - 1)..], bias.Values[1]];
        set
        {
            for (int row = 0; row < 2; row++)
            {
                for (int column = 0; column < Width - 1; column++)
                    weights.Values[(row * (Width - 1)) + column] = (float)value[(row * Width) + column];
                bias.Values[row] = (float)value[(row * Width) + Width - 1];
            }
        }
    }

    /// <summary>One value for each coefficient, chosen by what it multiplies.</summary>
    public double[] ByRole((double Feature, double Band, double Intercept) scale, (double Feature, double Band, double Intercept) floor) =>
        [.. new[] { scale, floor }.SelectMany(role =>
            Enumerable.Range(0, Width).Select(j => j < FeatureCount ? role.Feature : j < Width - 1 ? role.Band : role.Intercept))];

    /// <summary>Computes u for a range of measurements, and the floor's share of u², which is d ln u / d ln B.</summary>
    public void Evaluate(double[] coefficients, Range range, Span<float> u, Span<float> floorShare)
    {
        Span<float> scale = u, floor = floorShare;
        scaleOffset.AsSpan(range).CopyTo(scale);
        floorOffset.AsSpan(range).CopyTo(floor);
        for (int j = 0; j < Width; j++)
        {
            TensorPrimitives.MultiplyAddEstimate(design[j].AsSpan(range), (float)coefficients[j], scale, scale);
            TensorPrimitives.MultiplyAddEstimate(design[j].AsSpan(range), (float)coefficients[Width + j], floor, floor);
        }

        TensorPrimitives.Exp(scale, scale);
        TensorPrimitives.Exp(floor, floor);
        TensorPrimitives.Multiply(floor, floorToNoise.AsSpan(range), floor);
        TensorPrimitives.Multiply(floor, floor, floor);
        TensorPrimitives.MultiplyAddEstimate<float>(scale, scale, floor, u);
        TensorPrimitives.Divide(floor, u, floorShare);
        TensorPrimitives.Sqrt(u, u);
    }

    /// <summary>Turns derivatives by each ln u into derivatives by the coefficients, and adds them. It overwrites both spans.</summary>
    public void AddGradient(Range range, Span<float> byLogU, Span<float> floorShare, Span<double> gradient)
    {
        Span<float> byFloor = floorShare, byScale = byLogU;
        TensorPrimitives.Multiply(byLogU, floorShare, byFloor);
        TensorPrimitives.Subtract(byLogU, byFloor, byScale);
        for (int j = 0; j < Width; j++)
        {
            gradient[j] += TensorPrimitives.Dot<float>(design[j].AsSpan(range), byScale);
            gradient[Width + j] += TensorPrimitives.Dot<float>(design[j].AsSpan(range), byFloor);
        }
    }

    /// <summary>The derivatives of one measurement's ln u by the coefficients.</summary>
    public void Jacobian(int measurement, float floorShare, Span<double> row)
    {
        for (int j = 0; j < Width; j++)
        {
            row[Width + j] = design[j][measurement] * floorShare;
            row[j] = design[j][measurement] - row[Width + j];
        }
    }

    /// <summary>
    /// Adds ΣJJᵀ times a factor to a matrix, from a sample of the measurements. With finite <paramref name="curveDof"/>
    /// it leaves out the part that each curve's own scale absorbs.
    /// </summary>
    public void AddInformation(SymmetricMatrix matrix, CurveSet curves, double[] coefficients, double factor, double curveDof)
    {
        const int MostCurves = 3000, MostPerCurve = 6;
        double[] row = new double[2 * Width], mean = new double[2 * Width];
        float[] u = new float[curves.Measurements], floorShare = new float[curves.Measurements];
        Evaluate(coefficients, .., u, floorShare);

        int stride = 1 + (curves.Curves.Count / MostCurves);
        for (int c = 0; c < curves.Curves.Count; c++)
        {
            // The few curves that the floor dominates carry all that is known of it, so more of them are taken.
            int first = curves.Offsets[c], n = curves.Offsets[c + 1] - first, taken = Math.Min(n, MostPerCurve);
            int every = floorShare[first] > 0.3 ? 1 + (stride / 4) : stride;
            if (new Splits.ObjectKey(c).Fingerprint % every != 0)
                continue;

            Array.Clear(mean);
            double weight = factor * every * (n - 1);
            for (int k = 0; k < taken; k++)
            {
                int i = first + (int)((long)k * n / taken);
                Jacobian(i, floorShare[i], row);
                matrix.AddOuterProduct(row, weight / taken);
                TensorPrimitives.MultiplyAdd(row, 1.0 / taken, mean, mean);
            }
            matrix.AddOuterProduct(mean, -weight * (n - 1) / (curveDof + n - 1));
        }
    }
}
