using System.Buffers;

namespace UncleVal.Periods;

/// <summary>
/// Gathers the folds of one curve that deserve to be weighed. Many peaks of the periodogram get a rough fit, and the
/// best of those a full one with every shape, at their period and at its double.
/// </summary>
internal sealed class Candidates(ScaledCurve curve, FrequencyGrid grid, FoldFitter fitter)
{
    /// <summary>Two periods are the same if their folds drift apart by fewer cycles than this over the curve.</summary>
    public const double Drift = 0.25;

    /// <summary>
    /// The peaks tried, times the measurements. The fewer those are, the lower the true peak may rank.
    /// </summary>
    private const int PeakBudget = 6000;

    private const int FewestPeaks = 12;
    private const int MostPeaks = 200;

    /// <summary>Enough to centre a peak and to learn the scatter about it.</summary>
    private const int RoughSteps = 3;

    /// <summary>How many peaks get full fits at most.</summary>
    private const int FinalPeaks = 10;

    /// <summary>Fewer do where even the best fits worse than a constant.</summary>
    private const int FinalPeaksOfNoise = 3;

    /// <summary>How many boxes do.</summary>
    private const int FinalBoxes = 4;

    /// <summary>The peaks of each sum of harmonics that are folded in search of a box.</summary>
    private const int BoxesPerSum = 12;

    /// <summary>A rough fit this close to the best in ln(evidence) always has a chance.</summary>
    private const double Margin = 8;

    /// <summary>How much wider and deeper a V-shaped eclipse is than the box that fits it.</summary>
    private const double VOverBox = 1.7;

    /// <summary>A dip that lasts a sixtieth of its period has its power in about so many.</summary>
    private const int MostHarmonics = 32;

    /// <summary>A fold has four bins for each harmonic summed, and at least these.</summary>
    private const int FewestBins = 32;

    /// <summary>The sums of harmonics take every second frequency, which still leaves 2.5 across a peak.</summary>
    private const int SumStride = 2;

    private static readonly Shape[] Waves =
    [
        Shape.Sinusoid,
        Shape.Overtone,
        Shape.Sawtooth,
        Shape.Wave,
        Shape.Contact,
        Shape.SharpContact,
        Shape.BetaLyrae,
        Shape.DoubleWave,
    ];

    private readonly List<Fold> folds = [];

    public List<Fold> Find(ReadOnlySpan<float> power)
    {
        int count = Math.Clamp(PeakBudget / curve.Count, FewestPeaks, MostPeaks);
        int[] anywhere = Peaks.Highest(power, grid.Lowest / grid.Step, grid.Highest / grid.Step, count);

        // Evenly spaced times give a peak dozens of equal aliases, which must not crowd out the slowest and likeliest.
        double slow = Math.Min(curve.Nyquist, grid.Highest);
        IEnumerable<int> peaks = anywhere.Union(Peaks.Highest(power, grid.Lowest / grid.Step, slow / grid.Step, 1));
        Fold[] rough = [.. peaks.Select(peak => Rough(peak * grid.Step)).OrderByDescending(fold => fold.LogEvidence)];
        List<Box> boxes = Boxes(power);
        double flat = new FoldFitter(curve).Flat().LogEvidence;
        double best = rough.Length > 0 ? rough[0].LogEvidence : flat;
        int finals = best > flat ? FinalPeaks : FinalPeaksOfNoise;

        // A better shape is unlikely to make up for half of what the best fold gains over a constant.

        double least = best - Margin - (Math.Abs(best - flat) / 2);
        foreach (Fold fold in rough.Take(finals).Where(fold => fold.LogEvidence >= least))
        {
            foreach (Shape shape in Waves)
                Keep(fitter.Fit(WaveModel(shape, fold.Frequency), fold.Misfit));
            boxes.Add(Box.Near(curve, fold.Frequency, FewestBins));
        }
        folds.AddRange(rough.Skip(finals).Where(fold => grid.Allows(fold.Frequency)));

        // A binary whose orbit is just in range has its peak beyond the range.
        foreach (int peak in Peaks.Highest(power, grid.Highest / grid.Step, 2 * grid.Highest / grid.Step, 1))
        {
            foreach (Shape shape in Waves.Where(shape => shape.Waves == 2))
                Keep(fitter.Fit(WaveModel(shape, peak * grid.Step)));
        }

        List<Box> tried = [];
        foreach (Box box in boxes.Where(box => box.Gain > 0).OrderByDescending(box => box.Gain))
        {
            if (tried.Count == FinalBoxes || tried.Exists(other => AreSame(curve, other.Frequency, box.Frequency)))
                continue;
            tried.Add(box);
            FitEclipses(box);
        }
        return folds;
    }

    public static bool AreSame(ScaledCurve curve, double one, double other) =>
        Math.Abs(one - other) * curve.Span < Drift;

    private Fold Rough(double frequency)
    {
        Fold smooth = fitter.Fit(WaveModel(Shape.Sinusoid, frequency), steps: RoughSteps);
        Fold steep = fitter.Fit(WaveModel(Shape.Sawtooth, frequency), steps: RoughSteps);
        return steep.LogEvidence > smooth.LogEvidence ? steep : smooth;
    }

    /// <summary>A first guess whose main harmonic is the sinusoid that fits at this frequency.</summary>
    private FoldModel WaveModel(Shape shape, double frequency)
    {
        (double amplitude, double phase) = curve.SinusoidAt(frequency);

        // With θ for the phase, sin θ is −cos(θ + π/2): the main harmonic of a shape with two waves.
        return shape.Waves == 1
            ? new FoldModel(curve, shape, frequency, phase, amplitude)
            : new FoldModel(curve, shape, frequency / 2, (phase + 0.25) / 2, amplitude);
    }

    /// <summary>The best boxes at the peaks of the sums of 2, 4, … harmonics.</summary>
    private List<Box> Boxes(ReadOnlySpan<float> power)
    {
        int length = (power.Length - 1) / SumStride;
        float[] rented = ArrayPool<float>.Shared.Rent(length);
        Span<float> sums = rented.AsSpan(0, length);
        for (int j = 0; j < length; j++)
            sums[j] = power[j * SumStride];

        List<Box> boxes = [];
        for (int harmonics = 2; harmonics <= MostHarmonics; harmonics *= 2)
        {
            Peaks.AddHarmonics(power, harmonics, SumStride, sums);
            double step = grid.Step * SumStride / harmonics;
            foreach (int peak in Peaks.Highest(sums, grid.Lowest / step, grid.Highest / step, BoxesPerSum))
                boxes.Add(Box.Near(curve, peak * step, Math.Max(FewestBins, 4 * harmonics)));
        }
        ArrayPool<float>.Shared.Return(rented);
        return boxes;
    }

    /// <summary>Tries the box as a binary's deeper eclipse, as both its eclipses, and as a transit.</summary>
    private void FitEclipses(Box box)
    {
        // A box covers about the deeper half of a V. A V has slopes to follow, so it finds the dip for the others.
        var first = new FoldModel(curve, Shape.Algol, box.Frequency, -box.Phase, VOverBox * box.Depth)
        {
            EclipseWidth = VOverBox * box.Width,
        };
        Keep(fitter.Fit(first));
        Fit(Shape.Transit, dips: 1, deeper: 0);
        Fit(Shape.Twins, dips: 1, deeper: 0);
        Fit(Shape.Twins, dips: 2, deeper: 0);
        Fit(Shape.Algol, dips: 2, deeper: 0);
        Fit(Shape.Algol, dips: 2, deeper: 1);

        // An eclipse that is out of place draws the fit only if the first guess is wide enough to reach it.
        Fit(Shape.Eccentric, dips: 2, deeper: 0, widening: 3);

        void Fit(Shape shape, int dips, int deeper, double widening = 1)
        {
            double scale = shape == Shape.Transit ? 1 / Math.Sqrt(VOverBox) : 1;
            double phase = (first.Phase + deeper) / dips;
            var model = new FoldModel(curve, shape, first.Frequency / dips, phase, scale * first.Amplitude)
            {
                EclipseWidth = Math.Min(widening * scale * first.EclipseWidth / dips, 0.5),
            };
            Keep(fitter.Fit(model));
        }
    }

    /// <summary>Keeps a fold, unless it is out of range or a better fit has reached the same peak.</summary>
    private void Keep(Fold fold)
    {
        if (!grid.Allows(fold.Frequency) || !double.IsFinite(fold.LogEvidence))
            return;
        int same = folds.FindIndex(other =>
            other.Model.Shape == fold.Model.Shape && AreSame(curve, other.Frequency, fold.Frequency)
        );
        if (same < 0)
            folds.Add(fold);
        else if (fold.LogEvidence > folds[same].LogEvidence)
            folds[same] = fold;
    }
}
