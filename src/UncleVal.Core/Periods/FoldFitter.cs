using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace UncleVal.Periods;

/// <summary>A fitted model, and how well the data support it.</summary>
/// <param name="Model">The model, at its best parameters.</param>
/// <param name="LogLikelihood">ln of the likelihood there.</param>
/// <param name="LogEvidence">ln of the likelihood's integral over the prior, around this peak.</param>
/// <param name="Jitter">The variance that the model leaves beyond the errors.</param>
/// <param name="FrequencyErr">The frequency's standard error.</param>
internal sealed record Fold(
    FoldModel Model,
    double LogLikelihood,
    double LogEvidence,
    double Jitter,
    double FrequencyErr
)
{
    public double Frequency => Model.Frequency;
}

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

    private readonly double[] times = Padded(curve.Times, 0);
    private readonly double[] bands = Padded([.. curve.Bands.Select(band => (double)band)], 0);
    private readonly double[] values = Padded(curve.Values, 0);
    private readonly double[] variances = Padded(curve.Variances, 1);
    private readonly double[] isReal = Padded([.. Enumerable.Repeat(1.0, curve.Count)], 0);
    private readonly double[] residuals = Padded(new double[curve.Count], 0);
    private readonly double[] roots = Padded(new double[curve.Count], 0);
    private double[] columns = [];

    /// <summary>
    /// How many measurements it takes to say what one independent one would. The likelihood is taken to the power of
    /// its inverse.
    /// </summary>
    public double Redundancy { get; set; } = 1;

    /// <summary>Moves the model to the nearest peak of its posterior.</summary>
    /// <param name="model">Holds the first guess, and then the result.</param>
    /// <param name="steps">The most steps to take.</param>
    /// <param name="jitter">A first guess of the extra variance.</param>
    public Fold Fit(FoldModel model, int steps, double jitter = 0.3)
    {
        int[] free = [.. Enumerable.Range(0, model.Priors.Length).Where(p => model.Priors[p].Spread > 0)];
        var equations = new PosteriorEquations(free.Length);
        double[] best = [.. model.Parameters];
        var fold = new Fold(model, double.NegativeInfinity, double.NegativeInfinity, jitter, double.NaN);
        double fitted = curve.Scales.Length;
        for (int step = 0; step < steps; step++)
        {
            Linearise(model, free);
            jitter = BetterJitter(BetterJitter(fold.Jitter, fitted), fitted);
            double logLikelihood = Weigh(jitter);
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

            bool isSettled = equations.Gain < Tolerance && Math.Abs(jitter - fold.Jitter) <= 0.1 * jitter;
            fold = new Fold(model, logLikelihood, evidence, jitter, equations.LastError * model.Priors[^1].Spread);
            model.Parameters.CopyTo(best, 0);
            if (isSettled)
                break;
            fitted = equations.FittedParameters;
            for (int row = 0; row < free.Length; row++)
                model.Parameters[free[row]] += equations.Step[row] * model.Priors[free[row]].Spread;
            model.Confine();
        }
        best.CopyTo(model.Parameters, 0);
        return fold;
    }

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

    /// <summary>
    /// A step of Fisher scoring for the extra variance, which allows for the parameters already fitted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double BetterJitter(double jitter, double fitted)
    {
        double inflation = curve.Count / Math.Max(curve.Count - (fitted * Redundancy), curve.Count / 4.0);
        Vector<double> score = default;
        Vector<double> information = default;
        for (int i = 0; i < times.Length; i += Vector<double>.Count)
        {
            Vector<double> weight =
                new Vector<double>(isReal, i) / (new Vector<double>(variances, i) + new Vector<double>(jitter));
            Vector<double> square =
                new Vector<double>(residuals, i) * new Vector<double>(residuals, i) * weight * inflation;
            score += weight * ((square * (Degrees + 1) / (square + new Vector<double>(Degrees))) - Vector<double>.One);
            information += weight * weight;
        }
        double step = Vector.Sum(score) / Vector.Sum(information) * (Degrees + 3) / Degrees;
        return Math.Max(jitter + step, jitter / 5);
    }

    /// <summary>Fills in the square root of each measurement's weight, and returns ln of the likelihood.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Weigh(double jitter)
    {
        Vector<double> sum = default;
        for (int i = 0; i < times.Length; i += Vector<double>.Count)
        {
            Vector<double> variance = new Vector<double>(variances, i) + new Vector<double>(jitter);
            Vector<double> residual = new(residuals, i);
            Vector<double> excess = Vector<double>.One + (residual * residual / (variance * Degrees));
            Vector<double> weight = new Vector<double>((Degrees + 1) / (Degrees * Redundancy)) / (variance * excess);
            (Vector.SquareRoot(weight) * new Vector<double>(isReal, i)).CopyTo(roots, i);

            // With four degrees of freedom, the density is 1/√(variance·excess⁵).
            sum += Vector.Log(variance * excess * excess * excess * excess * excess) * new Vector<double>(isReal, i);
        }
        return -Vector.Sum(sum) / (2 * Redundancy);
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
            for (int other = 0; other <= row; other++)
            {
                double spreads = prior.Spread * model.Priors[free[other]].Spread;
                information[other] = spreads * TensorPrimitives.Dot<double>(column, Column(other));
            }
            double pull = p < model.GaussianCount ? (prior.Mean - model.Parameters[p]) / prior.Spread : 0;
            equations.Step[row] = pull + (prior.Spread * TensorPrimitives.Dot<double>(column, residuals));
        }
    }
}
