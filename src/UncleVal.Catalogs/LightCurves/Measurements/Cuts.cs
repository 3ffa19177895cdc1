using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using UncleVal.Conventions;
using UncleVal.Tables;

namespace UncleVal.LightCurves.Measurements;

/// <summary>
/// The rules that keep a measurement out of the light curves, in the order in which they are applied.
/// </summary>
internal static class Cuts
{
    public const string RepeatedObject = "repeated object";
    public const string RepeatedMeasurement = "repeated measurement";

    private const string NoId = "no object id";
    private const string NoBand = "no band";
    private const string OtherBand = "band not selected";
    private const string NonDetection = "non-detection";
    private const string BadFlux = "flux not finite";
    private const string BadError = "error not finite and positive";
    private const string NoProperties = "no object properties";

    /// <summary>The names of all cuts of a catalog, in order.</summary>
    public static string[] Names(Catalog catalog) =>
        [
            RepeatedObject,
            NoId,
            NoBand,
            OtherBand,
            .. catalog
                .Channels.SelectMany(channel => channel.Roles.Flags.NonDetections)
                .Select(NameOf)
                .Prepend(NonDetection)
                .Distinct(),
            .. FlagNames(catalog).Union(catalog.Roles.Flags.Missing),
            BadFlux,
            BadError,
            NoProperties,
            RepeatedMeasurement,
        ];

    /// <summary>The names of the flags that are applied in any of a catalog's channels.</summary>
    public static IEnumerable<string> FlagNames(Catalog catalog) =>
        catalog.Channels.SelectMany(channel => channel.Roles.Flags.Applied).Select(flag => flag.Name).Distinct();

    public static void Apply(BoundBatch batch, Span<bool> usable, Action<string, int>? removed)
    {
        Catalog catalog = batch.Binding.Catalog;
        usable.Fill(true);
        if (batch.Selected.Contains(false))
            Gather.Into(batch.Selected, batch.Rows, usable);

        int left = removed is null ? 0 : usable.Count(true);
        void Report(string cut, ReadOnlySpan<bool> mask)
        {
            if (removed is null)
                return;
            int before = left;
            left = mask.Count(true);
            removed(cut, before - left);
        }

        ReadOnlySpan<long> keys = batch.Keys;
        if (keys.Contains(TypedColumn.NoKey))
        {
            ReadOnlySpan<int> rows = batch.Rows;
            for (int i = 0; i < usable.Length; i++)
                usable[i] &= keys[rows[i]] != TypedColumn.NoKey;
            Report(NoId, usable);
        }
        if (batch.Bands.Contains(-1))
        {
            KeepBands(usable, batch.Bands, [false, .. batch.BandNames.Select(_ => true)]);
            Report(NoBand, usable);
        }
        if (catalog.SelectedBands is { } selected)
        {
            KeepBands(usable, batch.Bands, [false, .. batch.BandNames.Select(selected.Contains)]);
            Report(OtherBand, usable);
        }
        if (batch.Binding.WrittenLimits is { } text)
        {
            bool[] isLimit = [.. text.Dictionary.Select(UpperLimits.IsLimit)];
            for (int i = 0; i < usable.Length; i++)
                usable[i] &= text.Codes[i] < 0 || !isLimit[text.Codes[i]];
        }
        Report(NonDetection, usable);
        foreach (FlagColumn rule in batch.Binding.NonDetections)
        {
            Drop(usable, batch.Marks(rule));
            Report(NameOf(rule), usable);
        }
        foreach (FlagColumn flag in batch.Binding.Flags)
        {
            Drop(usable, batch.Marks(flag));
            Report(flag.Name, usable);
        }
        KeepFiniteAbove(usable, batch.Flux(), float.NegativeInfinity);
        Report(BadFlux, usable);
        KeepFiniteAbove(usable, batch.FluxErr(), 0);
        Report(BadError, usable);
        if (catalog.Options.RequireObjectProperties)
        {
            KeepFiniteAbove(usable, batch.Values(LightCurveColumns.Magnitude), float.NegativeInfinity);
            KeepFiniteAbove(usable, batch.Values(LightCurveColumns.Extendedness), float.NegativeInfinity);
            Report(NoProperties, usable);
        }
    }

    private static string NameOf(FlagColumn limit) => limit.Rule.Label ?? NonDetection;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void KeepBands(Span<bool> usable, ReadOnlySpan<int> bands, bool[] keepByCodePlusOne)
    {
        for (int i = 0; i < usable.Length; i++)
            usable[i] &= keepByCodePlusOne[bands[i] + 1];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Drop(Span<bool> usable, ReadOnlySpan<bool> flags)
    {
        Span<Vector<byte>> kept = MemoryMarshal.Cast<bool, Vector<byte>>(usable);
        ReadOnlySpan<Vector<byte>> set = MemoryMarshal.Cast<bool, Vector<byte>>(flags);
        for (int i = 0; i < kept.Length; i++)
            kept[i] &= Vector.Equals(set[i], Vector<byte>.Zero);
        for (int i = kept.Length * Vector<byte>.Count; i < usable.Length; i++)
            usable[i] &= !flags[i];
    }

    /// <summary>Keeps the finite values above a bound. Few fail, so a whole vector that passes is skipped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void KeepFiniteAbove(Span<bool> usable, ReadOnlySpan<float> values, float low)
    {
        for (int start = 0; start < usable.Length; start += Vector<float>.Count)
        {
            int end = start + Vector<float>.Count;
            if (
                end <= usable.Length
                && new Vector<float>(values[start..]) is var block
                && Vector.GreaterThanAll(block, new Vector<float>(low))
                && Vector.LessThanAll(block, new Vector<float>(float.PositiveInfinity))
            )
            {
                continue;
            }
            for (int i = start; i < Math.Min(end, usable.Length); i++)
                usable[i] &= values[i] > low && values[i] < float.PositiveInfinity;
        }
    }
}
