using UncleVal.Models;
using UncleVal.Photometry;

namespace UncleVal.Fitting;

/// <summary>
/// Fits the default model's linear term, and the shape of the noise, by maximum posterior. The prior draws every slope
/// and every band's offset towards zero, so a small catalog gets one scale and one floor, and more only as its data
/// allow.
/// </summary>
internal sealed class LinearFit
{
    private const int ShapeCount = NoiseModel.ShapeCount;
    private const double ShapeSpread = 2;

    /// <summary>The value of ln(B / its initial value) that stands for no floor.</summary>
    private const float NoFloor = -12;

    /// <summary>The log likelihood that decides between a floor, with all its slopes, and none.</summary>
    private const double FloorPrice = 8;

    /// <summary>
    /// About what a coefficient costs in log evidence besides its price: the logarithm of how far the data narrow it.
    /// </summary>
    private const double OccamCost = 2;

    private static readonly Coefficient FloorIntercept = new(OfFloor: true, Role.Intercept);
    private static readonly double[] ShapePrior = Logarithms(new NoiseModel(0.01, 0.001, 0.003, 0.02));

    private readonly Model start;
    private readonly LinearTerm term;
    private readonly Information information;
    private readonly bool isPlain;
    private Coefficient[] coefficients;
    private double[] values,
        variances;

    /// <summary>Starts from the model's present coefficients.</summary>
    /// <param name="model">A model of <see cref="ScaleAndFloorForm"/>.</param>
    /// <param name="curves">The curves to fit.</param>
    /// <param name="noise">The first shape of the noise.</param>
    /// <param name="isPlain">
    /// Whether to keep to <see cref="Coefficient.IsPlain"/> coefficients, as a small catalog must.
    /// </param>
    public LinearFit(Model model, CurveSet curves, NoiseModel noise, bool isPlain = false)
    {
        this.isPlain = isPlain;
        (start, term, information, Noise) = (
            model,
            new LinearTerm(model, curves),
            new Information(model, curves),
            noise
        );
        var present = Coefficient
            .Read(model)
            .Where(entry => entry.Value != 0 || (entry.Key.Role != Role.Extra && IsAllowed(entry.Key)))
            .ToArray();
        (coefficients, values) = ([.. present.Select(entry => entry.Key)], [.. present.Select(entry => entry.Value)]);
        variances = [.. coefficients.Select(coefficient => coefficient.PriorSpread * coefficient.PriorSpread)];
    }

    public NoiseModel Noise { get; private set; }

    /// <summary>The model with the coefficients as they now stand.</summary>
    public Model Model =>
        Coefficient.Write(
            start,
            coefficients
                .Zip(values, (c, value) => (c, c == FloorIntercept ? value + term.FloorShift : value))
                .ToDictionary()
        );

    /// <summary>
    /// Whether the floor has come to depend on the flux or the error, and so is no longer a share of the flux.
    /// </summary>
    public bool FloorFollowsBrightness =>
        coefficients.Any(coefficient => coefficient.OfFloor && coefficient.FollowsBrightness(start.Spec));

    /// <summary>The negative log likelihood, with the price of the coefficients.</summary>
    public double Cost() =>
        Likelihood(coefficients, values, Noise)[^1] + coefficients.Sum(coefficient => coefficient.Price + OccamCost);

    public LinearFit WithoutFloor()
    {
        term.FloorShift = information.FloorShift = NoFloor;
        values = [.. values.Select((value, j) => coefficients[j].OfFloor ? 0 : value)];
        return this;
    }

    public LinearFit Solve(bool fitsShape = true)
    {
        double[] best = QuasiNewton.Minimize(
            [.. values, .. Logarithms(Noise)],
            x => Objective(x, fitsShape),
            Curvature
        );
        (values, Noise) = (best[..^ShapeCount], NoiseOf(best));
        return this;
    }

    /// <summary>
    /// Keeps the coefficients that the data support, trying products and hinges too, and solves again.
    /// </summary>
    public LinearFit Select()
    {
        Coefficient[] all =
        [
            .. coefficients.Union(
                Coefficient.Read(start).Keys.Concat(Coefficient.Candidates(start.Spec)).Where(IsAllowed)
            ),
        ];
        double[] at = [.. values, .. new double[all.Length - values.Length]],
            gradient = Likelihood(all, at, Noise);
        SymmetricMatrix curvature = information.Matrix(all, at, factor: 2, Noise, all.Length);
        (double[] chosen, double[] means) = Relevance.Choose(
            all,
            curvature,
            [.. curvature.Times(at).Select((value, j) => value - gradient[j])]
        );

        int[] kept = [.. Enumerable.Range(0, all.Length).Where(j => chosen[j] > 0)];
        (coefficients, values, variances) = (
            [.. kept.Select(j => all[j])],
            [.. kept.Select(j => means[j])],
            [.. kept.Select(j => chosen[j])]
        );
        return Solve();
    }

    /// <summary>
    /// The prior holds the floor up. Where the data reject its initial value and do as well without any, there is none.
    /// </summary>
    public LinearFit DropUnneededFloor()
    {
        double[] initial = [.. values.Select((value, j) => coefficients[j].OfFloor ? 0 : value)];
        double[] none = [.. initial.Select((value, j) => coefficients[j] == FloorIntercept ? NoFloor : value)];
        if (Likelihood(coefficients, none, Noise)[^1] > Likelihood(coefficients, initial, Noise)[^1] - FloorPrice)
            return this;

        (double[] withFloor, NoiseModel noise, double loss) = (
            values,
            Noise,
            Likelihood(coefficients, values, Noise)[^1]
        );
        WithoutFloor().Solve();
        if (Likelihood(coefficients, values, Noise)[^1] > loss + FloorPrice)
            (values, Noise, term.FloorShift, information.FloorShift) = (withFloor, noise, 0, 0);
        return this;
    }

    private static double[] Logarithms(NoiseModel noise) =>
        [Math.Log(noise.Wide), Math.Log(noise.Outlying), Math.Log(noise.CurveVariance), Math.Log(noise.BrightVariance)];

    private static NoiseModel NoiseOf(double[] x) =>
        new(Math.Exp(x[^4]), Math.Exp(x[^3]), Math.Exp(x[^2]), Math.Exp(x[^1]));

    /// <summary>
    /// The negative log likelihood's derivatives by the coefficients and by the shape, then its value.
    /// </summary>
    private double[] Likelihood(Coefficient[] which, double[] at, NoiseModel noise) =>
        term.Sum(which, at, ShapeCount + 1, (curve, sigma, _, byLogSigma, sums) =>
            sums[ShapeCount] += noise.Loss(
                term.Curves.Residual.AsSpan(term.Curves.RangeOf(curve)),
                sigma,
                term.Curves.Brightness(curve),
                byLogSigma,
                sums
            )
        );

    private (double, double[]) Objective(double[] x, bool fitsShape)
    {
        double[] sums = Likelihood(coefficients, x, NoiseOf(x)),
            gradient = sums[..^1];
        double value = sums[^1];
        for (int j = 0; j < x.Length; j++)
        {
            double offset = j < coefficients.Length ? x[j] : x[j] - ShapePrior[j - coefficients.Length];
            value += offset * offset / Variance(j) / 2;
            gradient[j] = j < coefficients.Length || fitsShape ? gradient[j] + (offset / Variance(j)) : 0;
        }
        return (value, gradient);
    }

    private SymmetricMatrix Curvature(double[] x)
    {
        NoiseModel noise = NoiseOf(x);
        SymmetricMatrix matrix = information.Matrix(coefficients, x, factor: 2, noise, x.Length);

        // Rough figures for the shape, which BFGS soon corrects.
        int shape = coefficients.Length;
        double count = term.Curves.Measurements / (1 + noise.Wide + noise.Outlying);
        matrix[shape, shape] = 0.1 * count * noise.Wide;
        matrix[shape + 1, shape + 1] = 0.5 * count * noise.Outlying;
        foreach ((int c, LightCurve curve) in term.Curves.Curves.Index())
        {
            float brightness = term.Curves.Brightness(c);
            double sensitivity = 1 / ((1 / noise.Dof(brightness)) + (1.0 / (curve.Count - 1)));
            matrix[shape + 2, shape + 2] += 0.5 * Math.Pow(sensitivity * noise.CurveVariance, 2);
            matrix[shape + 3, shape + 3] += 0.5 * Math.Pow(sensitivity * noise.BrightVariance * brightness, 2);
        }
        for (int j = 0; j < x.Length; j++)
            matrix[j, j] += 1 / Variance(j);
        return matrix;
    }

    private bool IsAllowed(Coefficient coefficient) => !isPlain || coefficient.IsPlain(start.Spec);

    private double Variance(int index) => index < variances.Length ? variances[index] : ShapeSpread * ShapeSpread;
}
