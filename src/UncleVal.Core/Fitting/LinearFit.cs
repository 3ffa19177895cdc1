using UncleVal.Algebra;
using UncleVal.Models;

namespace UncleVal.Fitting;

/// <summary>A linear term with the shape of the noise and the priors under which they were fitted.</summary>
/// <param name="Term">The coefficients and their values.</param>
/// <param name="Noise">The shape of the noise.</param>
/// <param name="PriorVariances">Of each coefficient.</param>
internal sealed record LinearSolution(LinearTerm Term, NoiseModel Noise, double[] PriorVariances)
{
    /// <summary>A starting point, with each coefficient's prior as it is before any data.</summary>
    public LinearSolution(LinearTerm term, NoiseModel noise)
        : this(term, noise, Array.ConvertAll(term.Coefficients, coefficient => coefficient.PriorVariance)) { }
}

/// <summary>
/// Fits the default model's linear term, and the shape of the noise, to one set of curves by maximum posterior. The
/// priors draw every slope and every band's offset towards zero, so they matter only where the data are few.
/// </summary>
/// <param name="model">A model of <see cref="ScaleAndFloorForm"/>, which gives the features and any network.</param>
/// <param name="curves">The curves to fit.</param>
internal sealed class LinearFit(Model model, CurveSet curves)
{
    /// <summary>
    /// The prior variance of the logarithm of each shape parameter: within a factor of 7 of its centre.
    /// </summary>
    private const double ShapePriorVariance = 4;

    /// <summary>The prior is centred on noise that is very nearly Gaussian.</summary>
    private static readonly double[] ShapePriorMean = new NoiseModel(0.01, 0.001, 0.003, 0.02).Logarithms();

    private readonly LinearDesign design = new(model, curves);
    private readonly FisherInformation information = new(model, curves);

    public ModelSpec Spec => model.Spec;

    public LinearLikelihood Likelihood(LinearTerm term, NoiseModel noise) => LinearLikelihood.Of(design, term, noise);

    public Matrix Information(LinearTerm term, NoiseModel noise) => information.Of(term, noise);

    /// <summary>The most probable values of the start's coefficients, under its priors.</summary>
    public LinearSolution Solve(LinearSolution start, bool fitsShape = true)
    {
        int count = start.Term.Values.Length;
        LinearSolution At(double[] x) =>
            start with
            {
                Term = start.Term with { Values = x[..count] },
                Noise = NoiseModel.FromLogarithms(x.AsSpan(count)),
            };

        double[] first = [.. start.Term.Values, .. start.Noise.Logarithms()];
        return At(QuasiNewton.Minimize(first, x => NegativeLogPosterior(At(x), fitsShape), x => Curvature(At(x))));
    }

    /// <summary>The gradient is by the coefficients, and then by the logarithms of the shape parameters.</summary>
    public ValueAndGradient NegativeLogPosterior(LinearSolution at, bool fitsShape = true)
    {
        LinearLikelihood likelihood = Likelihood(at.Term, at.Noise);
        double value = likelihood.Value;
        foreach ((int j, double coefficient) in at.Term.Values.Index())
        {
            value += coefficient * coefficient / at.PriorVariances[j] / 2;
            likelihood.ByCoefficient[j] += coefficient / at.PriorVariances[j];
        }
        foreach ((int j, double logarithm) in at.Noise.Logarithms().Index())
        {
            double offset = logarithm - ShapePriorMean[j];
            value += offset * offset / ShapePriorVariance / 2;
            likelihood.ByShape[j] = fitsShape ? likelihood.ByShape[j] + (offset / ShapePriorVariance) : 0;
        }
        return new ValueAndGradient(value, [.. likelihood.ByCoefficient, .. likelihood.ByShape]);
    }

    private Matrix Curvature(LinearSolution at)
    {
        int count = at.Term.Values.Length;
        var curvature = new Matrix(count + NoiseModel.ShapeCount);
        curvature.Add(Information(at.Term, at.Noise));
        for (int j = 0; j < count; j++)
            curvature[j, j] += 1 / at.PriorVariances[j];

        double[] ofShape = new double[NoiseModel.ShapeCount];
        for (int c = 0; c < curves.Curves.Count; c++)
            at.Noise.AddShapeCurvature(curves.Curves[c].Count, curves.Brightness(c), ofShape);
        for (int j = 0; j < ofShape.Length; j++)
            curvature[count + j, count + j] = ofShape[j] + (1 / ShapePriorVariance);
        return curvature;
    }
}
