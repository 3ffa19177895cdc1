using Microsoft.ML;
using UncleVal.Drawing;
using UncleVal.LightCurves;
using UncleVal.Periods;
using UncleVal.Photometry;
using UncleVal.Search;

namespace UncleVal.Diagnostics;

/// <summary>The ways to draw one object. Each gives a series for each band.</summary>
/// <param name="bands">The object's light curves.</param>
/// <param name="allBands">The bands of all objects that are shown together, which settle the colours.</param>
internal sealed class ObjectCurves(LightCurve[] bands, string[] allBands)
{
    /// <summary>A fitted model is drawn through at most so many evenly spaced times or phases.</summary>
    private const int MaxModelSteps = 200;

    public string TimeLabel => CurvePoint.TimeLabel(bands.Any(CurvePoint.HasTimes));

    /// <summary>The fluxes as a model has left them.</summary>
    public CurveSeries[] Measured() =>
        Array.ConvertAll(bands, curve => new CurveSeries(
            Pen.OfBand(allBands, Array.IndexOf(allBands, curve.Band)),
            CurvePoint.AllOf(curve)
        ));

    /// <summary>The fluxes as the catalog has them, which the curves must hold too.</summary>
    public CurveSeries[] Reported()
    {
        static CurvePoint Before(CurvePoint after, LightCurve curve, int index) =>
            new(
                after.Time,
                curve.Values(SearchInput.ReportedFlux)[index],
                curve.Values(SearchInput.ReportedError)[index]
            );
        return
        [
            .. Measured()
                .Zip(bands, (one, curve) =>
                    one with
                    {
                        Points = [.. one.Points.Select((point, index) => Before(point, curve, index))],
                    }
                ),
        ];
    }

    /// <summary>
    /// The measured fluxes with a model. It is drawn through the measurements' own times as well as even steps, which
    /// could miss a flare.
    /// </summary>
    public CurveSeries[] Fitted(VariabilityKind kind, int maxPoints)
    {
        Func<string, double, double> fluxAt = ModelCurve.Of(bands, kind);
        CurveSeries WithModel(CurveSeries one, LightCurve curve)
        {
            double[] times = [.. one.Points.Select(point => point.Time).Where(double.IsFinite).DefaultIfEmpty()];
            IEnumerable<double> drawn = Steps(times.Min(), times.Max(), maxPoints / 2)
                .Union(Cloud.Thin(times, maxPoints))
                .Order();
            return one with
            {
                Model = [.. drawn.Select(time => (time, fluxAt(curve.Band, time)))],
                ModelFollowsDropouts = kind is VariabilityKind.Stochastic or VariabilityKind.Dips,
            };
        }
        return [.. Measured().Zip(bands, WithModel)];
    }

    /// <summary>The fold with its model, at the period that fits best. It has no series if there is none.</summary>
    public (double Period, CurveSeries[] Series) BestFold(int maxPoints, DataViewSchema schema)
    {
        PeriodSolution fold = ModelCurve.FoldOf(bands, CurveAnnotations.HasObservatoryTimes(schema));
        string[] numbered = [.. bands.Select(curve => curve.Band).Order(StringComparer.Ordinal)];
        CurveSeries WithModel(CurveSeries one)
        {
            int band = Array.IndexOf(numbered, one.Pen.Name);
            return one with
            {
                Model = [.. Steps(0, 1, maxPoints).Select(phase => (phase, fold.FluxAtPhase(phase, band)))],
            };
        }
        return (fold.Period, fold.Reason is null ? [.. Folded(fold.PhaseOf).Select(WithModel)] : []);
    }

    public CurveSeries[] Folded(Func<double, double> phaseOf) =>
        Array.ConvertAll(Measured(), one =>
            one with
            {
                Points = [.. one.Points.Select(point => point with { Time = phaseOf(point.Time) })],
            }
        );

    private static IEnumerable<double> Steps(double from, double to, int wanted)
    {
        int steps = Math.Min(wanted, MaxModelSteps);
        return Enumerable.Range(0, steps + 1).Select(step => double.Lerp(from, to, (double)step / steps));
    }
}
