using UncleVal.Detrending;
using UncleVal.Fitting;
using UncleVal.Models;
using UncleVal.Noise;
using UncleVal.Photometry;
using UncleVal.Visits;

namespace UncleVal.Recipe;

/// <summary>Fits the whole noise model: the errors and the trends together, and then their timescales.</summary>
/// <param name="Sample">Curves in memory, in order of their objects.</param>
/// <param name="Bands">All the bands of the catalog.</param>
/// <param name="Image">The image that the fluxes were measured on.</param>
/// <param name="Features">The columns that the noise law may read.</param>
/// <param name="Conditions">The columns to which each star may respond in its own way.</param>
internal sealed record DetrendFit(
    IReadOnlyList<LightCurve> Sample,
    IReadOnlyList<string> Bands,
    ImageKind Image,
    IReadOnlyList<string> Features,
    IReadOnlyList<string> Conditions
)
{
    /// <summary>The whole catalog, where the sample holds only a part of it.</summary>
    public ICurveSource? Catalog { get; init; }

    /// <summary>The sample's share of the catalog's measurements.</summary>
    public double SampledShare { get; init; } = 1;

    public bool KeepsReportedErrors { get; init; }

    /// <summary>The model, and whether there were enough constant stars to calibrate its errors.</summary>
    public (DetrendModel Model, bool IsCalibrated) Run(Action<string> announce, CancellationToken cancellation)
    {
        announce("Finding the visits");
        VisitIndex? index = Sample.Count == 0 ? null : VisitFinder.Find(Sample);
        LightCurve[] judged = [.. Sample.Select(curve => curve.Copy())];
        ShapeFilter.Mark(judged);
        var curves = new CurveSet(judged, Bands, StandIn.Partner);
        ModelSpec spec = ModelSpecs.Fit(curves, Bands, Image, Features, dropsConstant: true);

        announce("Fitting the trends and the errors");
        var trends = new TrendFit(Sample, index, Conditions, SampledShare);
        var fit = new NoiseFit(new Model(spec, new ParameterSet(seed: 0)), judged)
        {
            Visits = index,
            Trends = trends,
            KeepsReportedErrors = KeepsReportedErrors,
            Catalog = Catalog,
            Cancellation = cancellation,
        };
        fit.Run();
        var model = new DetrendModel(trends.Trends!, Timescales.None) { KeepsReportedErrors = KeepsReportedErrors };
        if (KeepsReportedErrors)
            return (model, IsCalibrated: false);

        announce("Fitting the noise of nights and seasons");
        LightCurve[] detrended = [.. Sample.AsParallel().AsOrdered().Select(model.Detrended)];
        ShapeFilter.Mark(detrended);
        if (fit.Votes is null || !MinimumData.Suffices(detrended))
            return (model with { Timescales = Timescales.WithoutPeers }, IsCalibrated: false);
        Timescales timescales = TimescaleFit.Run([.. MinimumData.Voters(detrended).Select(c => detrended[c])]);
        return (model with { Timescales = timescales }, IsCalibrated: true);
    }
}
