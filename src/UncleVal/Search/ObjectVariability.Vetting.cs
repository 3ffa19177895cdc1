using System.Text.Json;

namespace UncleVal;

public sealed partial record ObjectVariability
{
    /// <summary>Whether it shows a sign of an artefact. That leaves its significance as it is.</summary>
    public bool IsSuspect => SuspectReasons != SuspectReasons.None;

    /// <summary>The signs of artefacts that it shows.</summary>
    public SuspectReasons SuspectReasons { get; internal init; }

    /// <summary>The same as the table's file gives it, such as "halo+sparse".</summary>
    public string SuspectReasonsText => TextOf(SuspectReasons);

    /// <summary>
    /// If it was joined by position, all of the catalog's ids for it, separated by spaces. Otherwise it is empty.
    /// </summary>
    public string JoinedIds { get; internal init; } = "";

    /// <summary>
    /// Whether it is in <see cref="CatalogOptions.KnownVariables"/>. It is null without that list, or if a stage that
    /// is not UncleVal's stands between the loader and the search.
    /// </summary>
    public bool? IsKnown { get; internal init; }

    /// <summary>Its name in that list, or empty.</summary>
    public string KnownName { get; internal init; } = "";

    /// <summary>Its type in that list, or empty.</summary>
    public string KnownType { get; internal init; } = "";

    /// <summary>The names of the flags that are set, joined by a plus.</summary>
    private static string TextOf<T>(T flags)
        where T : struct, Enum =>
        flags.Equals(default(T))
            ? ""
            : string.Join('+', $"{flags}".Split(", ").Select(JsonNamingPolicy.CamelCase.ConvertName));
}
