using System.Text.Json;
using UncleVal.Fitting;
using UncleVal.Models;
using UncleVal.Photometry;
using UncleVal.Recipe;
using UncleVal.Statistics;
using UncleVal.Visits;
using UncleVal.Whitening;

namespace UncleVal.Calibration;

/// <summary>Measures a trained model for its <see cref="TrainingSummary"/>.</summary>
internal static class Summarizer
{
    /// <summary>The curves of a band from which a median is taken.</summary>
    private const int MaxCurves = 5000;

    /// <summary>The share of a band's curves that counts as bright.</summary>
    private const double BrightShare = 0.05;

    /// <summary>The share that counts as faint. Most of a survey's stars are near its limit.</summary>
    private const double FaintShare = 0.25;

    private const int WorstVisits = 10;

    public static TrainingSummary Of(TrainingResult result, UncleCalibrateOptions options, TrainingData data)
    {
        FittedErrors errors = result.Errors;
        FittedErrors heldOut = result.Comparison?.Kept.Errors ?? errors;
        ModelSpec spec = errors.Model.Spec;
        JsonElement stored = JsonSerializer.SerializeToElement(options, CalibrationJson.Default.UncleCalibrateOptions);
        LightCurve[][] training = ByBand(data.Training, spec);
        return new TrainingSummary
        {
            Version = ProductVersion.Text,
            Description = options.Description,
            Survey = data.Survey,
            Camera = data.Camera,
            ModelType = spec.Type,
            Loss = options.Loss,
            Features = [.. spec.Features.Select(feature => feature.Column)],
            FeatureEffects = FeatureEffects.Of(errors.Compiled, spec, data.Training.Curves),
            Bands = [.. spec.Bands],
            HiddenSizes = [.. spec.HiddenSizes],
            Seed = result.Seed,
            Splits = options.Splits,
            SawEverySplit = errors != heldOut,
            Options = stored.EnumerateObject().ToDictionary(option => option.Name, option => option.Value.GetRawText()),
            Removed = data.Removed,
            Training = CountOf("training", data.Training),
            Validation = CountOf("validation", data.Validation),
            FilledMeasurements = FilledMeasurements(errors.Compiled, data.Training),
            Quantities = [.. training.SelectMany(curves => QuantitiesOf(errors.Model, curves))],
            ErrorFactors = [.. training.Select(curves => FactorOf(errors, curves))],
            ValidationWidths = [.. ByBand(data.Validation, spec).Select(curves => WidthOf(heldOut, curves))],
            Candidates = result.Comparison is { } comparison ? CandidatesOf(comparison) : [],
            VisitScales = errors.Visits is { } visits ? SummaryOf(visits) : null,
            History = result.Adam.History,
            End = result.Adam.End,
            Warnings = result.Warnings,
        };
    }

    /// <summary>The curves of each of the model's bands that has any.</summary>
    private static LightCurve[][] ByBand(CurveSet curves, ModelSpec spec)
    {
        ILookup<string, LightCurve> byBand = curves.Curves.ToLookup(curve => curve.Band);
        return [.. spec.Bands.Where(byBand.Contains).Select(band => byBand[band].ToArray())];
    }

    private static CurveCount CountOf(string name, CurveSet curves) =>
        new()
        {
            Name = name,
            LightCurves = curves.Curves.Count,
            Measurements = curves.Measurements,
        };

    private static long FilledMeasurements(CompiledModel model, CurveSet curves)
    {
        float[] u = new float[curves.Curves.Max(curve => curve.Count)];
        return curves.Curves.Sum(curve => (long)model.Evaluate(curve, u, u));
    }

    public static LightCurve[] Some(IReadOnlyList<LightCurve> curves) =>
        [.. curves.Where((_, index) => index % (1 + (curves.Count / MaxCurves)) == 0)];

    private static float BrightnessOf(LightCurve curve) => LightCurve.Centre(curve.ScienceFlux);

    /// <summary>A difference catalog without direct fluxes does not say how bright its stars are.</summary>
    private static bool HasBrightness(LightCurve[] curves) => curves.Any(curve => BrightnessOf(curve) > 0);

    private static LightCurve[] Brightest(LightCurve[] curves) =>
        Some([.. curves.OrderByDescending(BrightnessOf).Take((int)Math.Ceiling(curves.Length * BrightShare))]);

    private static LightCurve[] Faintest(LightCurve[] curves) =>
        Some([.. curves.OrderBy(BrightnessOf).Take((int)Math.Ceiling(curves.Length * FaintShare))]);

    private static IEnumerable<ModelQuantity> QuantitiesOf(Model model, LightCurve[] curves)
    {
        var typical = new CurveSet(Some(curves), model.Spec.Bands);
        var bright = new CurveSet(Brightest(curves), model.Spec.Bands);
        IEnumerable<ModelTerm> terms = model.Formula.Terms.Where(term =>
            !term.MattersWhenBright || HasBrightness(curves)
        );
        return terms.Select(term => new ModelQuantity
        {
            Name = term.Name,
            Band = curves[0].Band,
            Unit = term.Unit,
            Value = Median.Of((term.MattersWhenBright ? bright : typical).Evaluate(term.Value)[0]),
        });
    }

    private static ErrorFactor FactorOf(FittedErrors errors, LightCurve[] curves)
    {
        double MedianU(LightCurve[] some) =>
            Median.Of([
                .. some.SelectMany(curve => errors.Sigma(curve).Select((sigma, i) => sigma / curve.FluxErr[i])),
            ]);
        static double MedianMagnitude(LightCurve[] some) =>
            Magnitudes.FromFlux(LightCurve.Centre(Array.ConvertAll(some, BrightnessOf)));

        Estimate width = WidthOf(curves, curve => Whitened(curve.Flux, errors.Sigma(curve)));
        double typical = MedianU(Some(curves));
        LightCurve[] bright = HasBrightness(curves) ? Brightest(curves) : [];
        LightCurve[] faint = HasBrightness(curves) ? Faintest(curves) : [];
        return new ErrorFactor
        {
            Band = curves[0].Band,
            Value = typical,
            Uncertainty = typical * width.Error / width.Value,
            BrightValue = MedianU(bright),
            BrightMagnitude = MedianMagnitude(bright),
            FaintValue = MedianU(faint),
            FaintMagnitude = MedianMagnitude(faint),
        };
    }

    private static ValidationWidth WidthOf(FittedErrors errors, LightCurve[] curves)
    {
        float[] Corrected(LightCurve curve)
        {
            float[] sigma = errors.Sigma(curve);
            float[] flux = curve.Flux.ToArray();
            if (errors.Compiled.ShiftsFlux)
            {
                float[] shift = new float[curve.Count];
                errors.Compiled.Evaluate(curve, new float[curve.Count], shift);
                System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(shift, sigma, flux, flux);
            }
            return Whitened(flux, sigma);
        }

        Estimate before = WidthOf(curves, curve => Whitened(curve.Flux, curve.FluxErr));
        Estimate after = WidthOf(curves, Corrected);
        return new ValidationWidth
        {
            Band = curves[0].Band,
            Count = curves.Sum(curve => curve.Count - 1L),
            Before = before.Value,
            BeforeUncertainty = before.Error,
            After = after.Value,
            AfterUncertainty = after.Error,
        };
    }

    private static Estimate WidthOf(LightCurve[] curves, Func<LightCurve, float[]> residualsOf) =>
        Estimate.Width([.. curves.AsParallel().AsOrdered().Select(residualsOf)]);

    private static float[] Whitened(ReadOnlySpan<float> flux, ReadOnlySpan<float> sigma)
    {
        float[] z = new float[flux.Length - 1];
        Whitener.Whiten(flux, sigma, z);
        return z;
    }

    private static ModelCandidate[] CandidatesOf(RecipeResult comparison)
    {
        ModelCandidate Describe(Candidate candidate)
        {
            Estimate gain = candidate.Scores.GainOver(comparison.Candidates[0].Scores);
            return new ModelCandidate
            {
                Name = candidate.Name,
                Gain = gain.Value,
                GainUncertainty = gain.Error,
                IsKept = candidate == comparison.Kept,
            };
        }
        return [.. comparison.Candidates.Select(Describe)];
    }

    private static VisitScaleSummary SummaryOf(VisitScales scales)
    {
        const float MiddlingBrightness = 0.5f;
        VisitIndex index = scales.Index;

        // Where only the images of a visit differ, and not the visits, the visit's own slot says nothing.
        double LogScaleOf(int visit)
        {
            (int first, int count) = index.SlotsOf(visit).GetOffsetAndLength(index.SlotCount);
            IEnumerable<int> slots = count == 1 ? [first] : Enumerable.Range(first + 1, count - 1);
            return slots.Average(slot => scales.LogScale(slot, MiddlingBrightness));
        }

        VisitScale Describe(int visit) =>
            new()
            {
                Visit = index.Matching.ById ? index.Visits[visit].Id : null,
                Band = index.Bands[index.Visits[visit].Band],
                Mjd = index.Visits[visit].Start,
                Scale = Math.Exp(LogScaleOf(visit)),
            };

        double[] logs = [.. Enumerable.Range(0, index.Visits.Length).Select(LogScaleOf)];
        return new VisitScaleSummary
        {
            Visits = logs.Length,
            Spread = System.Numerics.Tensors.TensorPrimitives.StdDev<double>(logs),
            Worst =
            [
                .. Enumerable
                    .Range(0, logs.Length)
                    .OrderByDescending(visit => logs[visit])
                    .Take(WorstVisits)
                    .Select(Describe),
            ],
        };
    }
}
