using Microsoft.ML;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Rows.Objects;
using UncleVal.Variability;

namespace UncleVal.Stages.Variability;

/// <summary>
/// Streams light curves with their verdicts as training would give them: a repeated curve comes once, and an object's
/// bands are judged together, wherever their rows are.
/// </summary>
/// <param name="data">Light curves.</param>
/// <param name="names">The data's names for the standard columns.</param>
/// <param name="selection">Its reader must read the filter's <see cref="Detectors.OptionalColumns"/>.</param>
internal sealed class JudgedCurves(IDataView data, InputColumnNames names, CurveSelection selection)
{
    public required VariabilityFilter Filter { get; init; }

    public required ClassicThresholds Thresholds { get; init; }

    public Cluster? Cluster { get; init; }

    /// <summary>Two of the reader's columns that the filter judges in place of the flux and its error.</summary>
    public (string Flux, string FluxErr)? Substitutes { get; init; }

    /// <summary>Gives each selected curve to a worker, and returns the workers.</summary>
    /// <param name="scan">Names the work in progress reports, and can stop it.</param>
    /// <param name="createWorker">Makes the state of one thread.</param>
    /// <param name="take">Gets a curve, which it may change but not keep.</param>
    public T[] Run<T>(CurveScan scan, Func<T> createWorker, Action<T, LightCurve> take)
        where T : class
    {
        using var objects = new WholeObjects(data, selection, Cluster);

        // The detector learns from every row, so that a star's verdict does not depend on which are selected.
        InputColumnNames judged = Substitutes is var (flux, fluxErr)
            ? names with
            {
                Flux = flux,
                FluxErr = fluxErr,
            }
            : names;
        CurveScan learning = scan with { Stage = WholeObjects.FirstPassStage };
        IVariabilityDetector? detector = Detectors.Fit(
            objects.FirstPass,
            judged,
            Filter,
            Thresholds,
            learning,
            Cluster
        );

        return objects.Run(scan, createWorker, (worker, bands) =>
        {
            Judge(detector, bands);
            foreach (LightCurve curve in bands)
                take(worker, curve);
        });
    }

    private void Judge(IVariabilityDetector? detector, ReadOnlySpan<LightCurve> bands)
    {
        if (detector is null || Substitutes is not var (flux, fluxErr))
        {
            detector.Judge(bands);
            return;
        }

        var copies = new LightCurve[bands.Length];
        for (int i = 0; i < bands.Length; i++)
        {
            copies[i] = bands[i].Copy();
            bands[i].Values(flux).CopyTo(copies[i].Flux);
            bands[i].Values(fluxErr).CopyTo(copies[i].FluxErr);
            copies[i].RemoveUnusable();
        }
        detector.Judge(copies);
        for (int i = 0; i < bands.Length; i++)
            bands[i].IsVariable = copies[i].IsVariable;
    }
}
