using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace UncleVal.Periods;

/// <summary>
/// Fits models to one curve by Gauss–Newton steps, with Student-t errors and a free extra variance, and integrates
/// over the parameters by Laplace's method. It reuses its buffers, so it serves one thread.
/// </summary>
internal sealed class FoldFitter(ScaledCurve curve)
{
    /// <summary>The degrees of freedom of the Student-t errors.</summary>
    public const double Degrees = 4;

    /// <summary>A fit has converged when a step promises less than this gain in ln(evidence).</summary>
    private const double Tolerance = 0.05;

    /// <summary>
    /// A fit is given up when even so many times that promise would leave it negligible beside the best.
    /// </summary>
    private const double Hope = 4;

    /// <summary>In ln(evidence).</summary>
    private const double Negligible = 8;

    /// <summary>Errors may prove up to thirty times too large.</summary>
    private const double LeastScale = 1e-3;

    /// <summary>A model leaves about a third of the variation before it is fitted.</summary>
    private static readonly Misfit FirstGuess = new(1, 0.3);

    private readonly double[] times = Padded(curve.Times, 0);
    private readonly double[] bands = Padded([.. curve.Bands.Select(band => (double)band)], 0);
    private readonly double[] values = Padded(curve.Values, 0);
    private readonly double[] variances = Padded(curve.Variances, 1);
    private readonly double[] isReal = Padded([.. Enumerable.Repeat(1.0, curve.Count)], 0);
    private readonly double[] residuals = Padded(new double[curve.Count], 0);
    private readonly double[] roots = Padded(new double[curve.Count], 0);
    private double[] columns = [];
    private double bestEvidence = double.NegativeInfinity;

    /// <summary>
    /// How many measurements it takes to say what one independent one would. The likelihood is taken to the power of
    /// its inverse.
    /// </summary>
    public double Redundancy { get; init; } = 1;

    /// <summary>Moves the model to the nearest peak of its posterior.</summary>
    /// <param name="model">Holds the first guess, and then the result.</param>
    /// <param name="misfit">A first guess of the scatter, if there is one.</param>
    /// <param name="steps">The most steps to take.</param>
    public Fold Fit(FoldModel model, Misfit? misfit = null, int steps = 10)
    {
        int[] free = [.. Enumerable.Range(0, model.Priors.Length).Where(p => model.Priors[p].Spread > 0)];
        var equations = new PosteriorEquations(free.Length);
        double[] best = [.. model.Parameters];
        var fold = new Fold(model, double.NegativeInfinity, double.NegativeInfinity, misfit ?? FirstGuess, double.NaN);
        double fitted = curve.Scales.Length;
        for (int step = 0; step < steps; step++)
        {
            Linearise(model, free);
            Misfit scatter = Improved(Improved(fold.Misfit, fitted), fitted);
            double logLikelihood = Weigh(scatter);
            Accumulate(model, free, equations);
            equations.Solve();
            double evidence = logLikelihood + model.LogPrior() - equations.LogRootDeterminant;
            if (!(evidence > fold.LogEvidence))
            {
                // The step overshot, so half of it is tried.
                for (int p = 0; p < best.Length; p++)
                    model.Parameters[p] = (model.Parameters[p] + best[p]) / 2;
                continue;
            }

            bool isSettled = equations.Gain < Tolerance && scatter.IsNear(fold.Misfit);
            fold = new Fold(model, logLikelihood, evidence, scatter, equations.LastError * model.Priors[^1].Spread);
            model.Parameters.CopyTo(best, 0);
            bestEvidence = Math.Max(bestEvidence, evidence);
            if (isSettled || (step > 0 && evidence + (Hope * equations.Gain) + Negligible < bestEvidence))
                break;
            fitted = equations.FittedParameters;
            for (int row = 0; row < free.Length; row++)
                model.Parameters[free[row]] += equations.Step[row] * model.Priors[free[row]].Spread;
            model.Confine();
        }
        best.CopyTo(model.Parameters, 0);
        return fold;
    }

    /// <summary>The fit of a constant to each band.</summary>
    public Fold Flat() => Fit(new FoldModel(curve, Shape.Flat, 0, 0, 0));

    /// <summary>The values less the model.</summary>
    public float[] Residuals(FoldModel model)
    {
        Linearise(model, []);
        return Array.ConvertAll(residuals[..curve.Count], residual => (float)residual);
    }

    /// <summary>The array, lengthened to whole vectors.</summary>
    private static double[] Padded(double[] array, double filler)
    {
        int missing = -array.Length & (Vector<double>.Count - 1);
        return [.. array, .. Enumerable.Repeat(filler, missing)];
    }

    private Span<double> Column(int index) => columns.AsSpan(index * times.Length, times.Length);

    /// <summary>Fills in the residuals, and a column of derivatives for each free parameter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Linearise(FoldModel model, int[] free)
    {
        if (columns.Length < free.Length * times.Length)
            columns = new double[free.Length * times.Length];
        Span<Vector<double>> derivatives = stackalloc Vector<double>[model.Parameters.Length];
        for (int i = 0; i < times.Length; i += Vector<double>.Count)
        {
            Vector<double> time = new(times, i);
            Vector<double> phase = (time * model.Frequency) + new Vector<double>(model.Phase);
            Vector<double> expected = model.Evaluate(time, phase, new(bands, i), derivatives);
            ((new Vector<double>(values, i) - expected) * new Vector<double>(isReal, i)).CopyTo(residuals, i);
            for (int column = 0; column < free.Length; column++)
                derivatives[free[column]].CopyTo(columns, (column * times.Length) + i);
        }
    }

    /// <summary>A step of Fisher scoring for the scatter, which allows for the parameters already fitted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Misfit Improved(Misfit misfit, double fitted)
    {
        const double efficiency = Degrees / (Degrees + 3);
        double inflation = curve.Count / Math.Max(curve.Count - (fitted * Redundancy), curve.Count / 4.0);
        Vector<double> scaleScore = default;
        Vector<double> jitterScore = default;
        Vector<double> jitterInformation = default;
        for (int i = 0; i < times.Length; i += Vector<double>.Count)
        {
            Vector<double> real = new(isReal, i);
            Vector<double> residual = new(residuals, i);
            Vector<double> weight = real / misfit.Variance(new Vector<double>(variances, i));
            Vector<double> square = residual * residual * weight * inflation;
            Vector<double> excess = (square * (Degrees + 1) / (square + new Vector<double>(Degrees))) - real;
            scaleScore += excess;
            jitterScore += weight * excess;
            jitterInformation += weight * weight;
        }

        double jitterStep = Vector.Sum(jitterScore) / (Vector.Sum(jitterInformation) * efficiency);
        double scaleStep = Vector.Sum(scaleScore) / (curve.Count * efficiency);
        if (misfit.Jitter > 0 || (misfit.Scale == 1 && scaleStep > 0))
        {
            // A jitter falls in stages, since the step overshoots from above, until the errors dwarf it.
            double jitter = Math.Max(misfit.Jitter + jitterStep, misfit.Jitter / 5);
            double typicalWeight = Math.Sqrt(Vector.Sum(jitterInformation) / curve.Count);
            return new Misfit(1, jitterStep < 0 && jitter * typicalWeight < 0.05 ? 0 : jitter);
        }
        return new Misfit(Math.Clamp(misfit.Scale * Math.Exp(scaleStep), LeastScale, 1), 0);
    }

    /// <summary>Fills in the square root of each measurement's weight, and returns ln of the likelihood.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Weigh(Misfit misfit)
    {
        Vector<double> sum = default;
        for (int i = 0; i < times.Length; i += Vector<double>.Count)
        {
            Vector<double> variance = misfit.Variance(new Vector<double>(variances, i));
            Vector<double> residual = new(residuals, i);
            Vector<double> excess = Vector<double>.One + (residual * residual / (variance * Degrees));
            Vector<double> weight = new Vector<double>((Degrees + 1) / (Degrees * Redundancy)) / (variance * excess);
            (Vector.SquareRoot(weight) * new Vector<double>(isReal, i)).CopyTo(roots, i);

            // With four degrees of freedom, the density is 1/√(variance·excess⁵).
            sum += Vector.Log(variance * excess * excess * excess * excess * excess) * new Vector<double>(isReal, i);
        }
        return -Vector.Sum(sum) / (2 * Redundancy);
    }

    /// <summary>A column's dot products with those up to it. Four at a time keep the processor's adders busy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Products(int row, Span<double> products)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        Span<Vector<double>> Lanes(int index) =>
            MemoryMarshal.Cast<double, Vector<double>>(Column(Math.Min(index, row)));

        Span<Vector<double>> own = Lanes(row);
        for (int first = 0; first <= row; first += 4)
        {
            Span<Vector<double>> a = Lanes(first)[..own.Length];
            Span<Vector<double>> b = Lanes(first + 1)[..own.Length];
            Span<Vector<double>> c = Lanes(first + 2)[..own.Length];
            Span<Vector<double>> d = Lanes(first + 3)[..own.Length];
            Vector<double> ofA = default,
                ofB = default,
                ofC = default,
                ofD = default;
            for (int i = 0; i < own.Length; i++)
            {
                ofA = Vector.MultiplyAddEstimate(own[i], a[i], ofA);
                ofB = Vector.MultiplyAddEstimate(own[i], b[i], ofB);
                ofC = Vector.MultiplyAddEstimate(own[i], c[i], ofC);
                ofD = Vector.MultiplyAddEstimate(own[i], d[i], ofD);
            }
            products[first] = Vector.Sum(ofA);
            products[Math.Min(first + 1, row)] = Vector.Sum(ofB);
            products[Math.Min(first + 2, row)] = Vector.Sum(ofC);
            products[Math.Min(first + 3, row)] = Vector.Sum(ofD);
        }
    }

    /// <summary>Sets up the equations of the next step, with each parameter in units of its spread.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Accumulate(FoldModel model, int[] free, PosteriorEquations equations)
    {
        TensorPrimitives.Multiply<double>(residuals, roots, residuals);
        for (int row = 0; row < free.Length; row++)
        {
            int p = free[row];
            Prior prior = model.Priors[p];
            Span<double> column = Column(row);
            TensorPrimitives.Multiply<double>(column, roots, column);
            Span<double> information = equations.Information(row);
            Products(row, information);
            for (int other = 0; other <= row; other++)
                information[other] *= prior.Spread * model.Priors[free[other]].Spread;
            double pull = p < model.GaussianCount ? (prior.Mean - model.Parameters[p]) / prior.Spread : 0;
            equations.Step[row] = pull + (prior.Spread * TensorPrimitives.Dot<double>(column, residuals));
        }
    }
}
