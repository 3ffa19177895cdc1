using UncleVal.Models;

namespace UncleVal.Fitting;

/// <summary>
/// Finds the default model's linear term: which coefficients it has, and whether it has a floor at all.
/// </summary>
internal static class LinearSearch
{
    private const int MostRounds = 5;

    /// <summary>A round that gains less than this in log evidence has found nothing new.</summary>
    private const double Settled = 3;

    public static LinearFit Run(Model start, CurveSet curves, bool isPlain, CancellationToken cancellation)
    {
        LinearFit fit = Refine(
            new LinearFit(start, curves, NoiseModel.Typical, isPlain).Solve().DropUnneededFloor(),
            cancellation
        );
        if (!fit.FloorFollowsBrightness)
            return fit;

        // A floor that needs bending may be standing in for a scale that depends on brightness, which no small step
        // would reveal.
        LinearFit rival = Refine(new LinearFit(start, curves, fit.Noise, isPlain).WithoutFloor().Solve(), cancellation);
        return rival.Cost() < fit.Cost() ? rival : fit;
    }

    /// <summary>
    /// Each selection works on a quadratic about the last solution, so the next may see what it could not.
    /// </summary>
    private static LinearFit Refine(LinearFit fit, CancellationToken cancellation)
    {
        double cost = double.PositiveInfinity;
        for (int round = 0; round < MostRounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            double previous = cost;
            cost = fit.Select().Cost();
            if (Math.Abs(previous - cost) < Settled)
                break;
        }
        return fit;
    }
}
