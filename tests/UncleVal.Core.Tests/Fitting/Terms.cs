using UncleVal.Fitting;
using UncleVal.Models;

namespace UncleVal.Core.Tests.Fitting;

internal static class Terms
{
    /// <summary>Every main effect and every seventh extra term, with small values of which none is zero.</summary>
    public static LinearTerm Random(ModelSpec spec, bool hasFloor, int seed = 1)
    {
        var random = new Random(seed);
        Coefficient[] all = [.. Coefficient.MainEffects(spec), .. Coefficient.Extras(spec).Where((_, j) => j % 7 == 0)];
        var term = new LinearTerm(all, [.. all.Select(_ => (double)(0.06f * (random.NextSingle() - 0.3f)))]);
        return hasFloor ? term : term.WithoutFloor();
    }
}
