using System.Numerics.Tensors;
using System.Runtime.Intrinsics;
using UncleVal.Statistics;

namespace UncleVal.Search;

/// <summary>
/// A damped random walk under white noise (Kelly et al. 2009). Its likelihood comes from a Kalman filter whose
/// predictions have Student-t errors, so that an outlier moves it little.
/// </summary>
/// <param name="LogEvidence">The likelihood, averaged over the amplitudes and timescales, in logarithms.</param>
/// <param name="Amplitude">The likeliest rms of the walk.</param>
/// <param name="Days">Its likeliest timescale.</param>
/// <param name="Scale">The factor on the errors that goes with those.</param>
internal readonly record struct RandomWalk(double LogEvidence, double Amplitude, double Days, double Scale)
{
    private const int MaxPasses = 6;

    /// <summary>The scale is settled when the next step would gain less than this in ln L.</summary>
    private const float Tolerance = 0.5f;

    /// <summary>Each timescale that is tried is this many times the last.</summary>
    private const float TimescaleStep = 5;

    /// <summary>The rms of the walk over that of the white noise. One filter runs in each lane.</summary>
    private static readonly Vector256<float> Ratios = Vector256.Create(0.2f, 0.4f, 0.8f, 1.6f, 3.2f, 7, 20, 100);

    /// <summary>Tries timescales from the curve's span down to about twice its usual step.</summary>
    /// <param name="series">The curve.</param>
    /// <param name="constant">Its fit without a walk.</param>
    public static RandomWalk Fit(Series series, Line constant)
    {
        float[] steps = new float[series.Count];
        for (int i = 1; i < steps.Length; i++)
            steps[i] = series.Times[i] - series.Times[i - 1];
        float longest = Math.Max(series.Span, 1e-6f);
        double shortest = Math.Max(1.5 * Median.Of(steps), longest / 1000);
        float typicalVariance = (float)Median.Of(series.Variances);
        Vector256<float> walkVariances = Ratios * Ratios * typicalVariance;

        // Each lane starts with the curve's variance, shared between the walk and the noise.
        Vector256<float> scales =
            Vector256.Create((float)(constant.Scale * constant.Scale)) / (Vector256<float>.One + (Ratios * Ratios));
        float[] decays = new float[series.Count];
        var evidence = new Average();
        var amplitude = new Average();
        var timescale = new Average();
        var scale = new Average();
        for (float days = longest; days == longest || days >= shortest; days /= TimescaleStep)
        {
            TensorPrimitives.Multiply(steps, -1 / days, decays);
            TensorPrimitives.Max(decays, -30, decays);
            TensorPrimitives.Exp<float>(decays, decays);
            Vector256<float> likelihoods = FitScales(series, (float)constant.Level, decays, walkVariances, ref scales);
            for (int lane = 0; lane < Vector256<float>.Count; lane++)
            {
                evidence.Add(likelihoods[lane]);
                amplitude.Add(likelihoods[lane], Math.Log(scales[lane] * walkVariances[lane]) / 2);
                timescale.Add(likelihoods[lane], Math.Log(days));
                scale.Add(likelihoods[lane], Math.Log(scales[lane]) / 2);
            }
        }
        return new RandomWalk(
            evidence.LogMeanWeight,
            Math.Exp(amplitude.Mean),
            Math.Exp(timescale.Mean),
            Math.Exp(scale.Mean)
        );
    }

    /// <summary>Newton's method on the logarithm of each lane's squared scale. Returns the ln L of each.</summary>
    private static Vector256<float> FitScales(
        Series series,
        float level,
        float[] decays,
        Vector256<float> walkVariances,
        ref Vector256<float> scales
    )
    {
        const float MaxStep = 1.5f;
        const float Negligible = 8;
        var least = Vector256.Create(Series.MinScale * Series.MinScale);
        scales = Vector256.Max(scales, least);
        for (int pass = 1; ; pass++)
        {
            (Vector256<float> likelihoods, Vector256<float> slope, Vector256<float> curvature) = Filter(
                series,
                level,
                decays,
                walkVariances,
                scales
            );
            Vector256<float> step = Vector256.Clamp(
                slope / curvature,
                Vector256.Create(-MaxStep),
                Vector256.Create(MaxStep)
            );
            step = Vector256.Max(step, Vector256.Log(least / scales));
            Vector256<float> gains = (slope * step) - (curvature * step * step / 2);
            scales *= Vector256.Exp(step);
            likelihoods += gains;

            float best = float.MinValue;
            float hopeful = float.MinValue;
            for (int lane = 0; lane < Vector256<float>.Count; lane++)
            {
                best = Math.Max(best, likelihoods[lane]);
                if (gains[lane] > Tolerance)
                    hopeful = Math.Max(hopeful, likelihoods[lane] + gains[lane]);
            }
            if (pass == MaxPasses || hopeful < best - Negligible)
                return likelihoods;
        }
    }

    /// <summary>ln L as <see cref="Series"/> counts it, and its slope and curvature in ln(scale²).</summary>
    private static (Vector256<float>, Vector256<float>, Vector256<float>) Filter(
        Series series,
        float level,
        float[] decays,
        Vector256<float> walkVariances,
        Vector256<float> scales
    )
    {
        const float Nu = Series.Degrees;
        Vector256<float> one = Vector256<float>.One;
        Vector256<float> inverseScales = one / (Nu * scales);
        Vector256<float> state = default;
        Vector256<float> variance = walkVariances;
        Vector256<float> logs = default;
        Vector256<float> pull = default;
        Vector256<float> curvature = default;
        for (int i = 0; i < series.Count; i++)
        {
            float decay = decays[i];
            float noise = series.Variances[i];
            state *= decay;
            variance = (variance * (decay * decay)) + (walkVariances * (1 - (decay * decay)));
            Vector256<float> miss = Vector256.Create(series.Values[i] - level) - state;
            Vector256<float> total = variance + Vector256.Create(noise);
            Vector256<float> tail = Vector256.MinNative(
                one + (miss * miss * inverseScales / total),
                Vector256.Create(1e12f)
            );

            // (ν + 1)/2 is 2.5, and the variance enters with the power of one half.
            logs += Vector256.Log(tail * tail * Vector256.Sqrt(tail * total / noise));
            Vector256<float> share = one - (one / tail);
            pull += share;
            curvature += share * (one - share);

            Vector256<float> gain = variance / (variance + (tail * (noise * Nu / (Nu + 1))));
            state += gain * miss;
            variance *= one - gain;
        }
        const float Power = (Nu + 1) / 2;
        Vector256<float> half = Vector256.Create(series.Count / 2f);
        return (-logs - (half * Vector256.Log(scales)), (Power * pull) - half, (Power * curvature) + (half / 100));
    }

    /// <summary>The walk at any time, from the points before it and after it.</summary>
    public Func<double, double> Through(Series series, double level)
    {
        (double Mean, double Variance)[] Run(int first, int direction, RandomWalk walk)
        {
            var states = new (double Mean, double Variance)[series.Count];
            (double Mean, double Variance) state = (0, walk.Amplitude * walk.Amplitude);
            for (int i = first; i >= 0 && i < series.Count; i += direction)
            {
                state = i == first ? state : walk.After(state, series.Times[i] - series.Times[i - direction]);
                double noise = walk.Scale * walk.Scale * series.Variances[i];
                double miss = series.Values[i] - level - state.Mean;
                noise /= Series.WeightOf((float)(miss * miss / (state.Variance + noise)));
                double gain = state.Variance / (state.Variance + noise);
                states[i] = state = (state.Mean + (gain * miss), state.Variance * (1 - gain));
            }
            return states;
        }

        RandomWalk own = this;
        (double, double)[] forward = Run(0, 1, own);
        (double, double)[] backward = Run(series.Count - 1, -1, own);
        double prior = Amplitude * Amplitude;
        return time =>
        {
            int next = Array.BinarySearch(series.Times, (float)time);
            next = next < 0 ? ~next : next;
            var (early, earlyVariance) =
                next == 0 ? (0, prior) : own.After(forward[next - 1], time - series.Times[next - 1]);
            var (late, lateVariance) =
                next == series.Count ? (0, prior) : own.After(backward[next], time - series.Times[next]);
            double precision = (1 / earlyVariance) + (1 / lateVariance) - (1 / prior);
            return level + (((early / earlyVariance) + (late / lateVariance)) / precision);
        };
    }

    private (double Mean, double Variance) After((double Mean, double Variance) state, double days)
    {
        double decay = Math.Exp(-Math.Abs(days) / Days);
        return (state.Mean * decay, double.Lerp(Amplitude * Amplitude, state.Variance, decay * decay));
    }
}
