using UncleVal.Periods;
using UncleVal.Search;
using UncleVal.Vetting;

namespace UncleVal;

/// <summary>A row for each object of a catalog: the surest period first, and the objects without one last.</summary>
public sealed class PeriodTable
{
    /// <summary>The false alarm below which the summary and the report call an object periodic.</summary>
    internal const double FalseAlarmLimit = 0.01;

    private const double Confident = 0.95;

    private readonly SkyCensus? census;

    internal PeriodTable(ObjectPeriod[] objects, SearchInput input, PeriodSearchOptions options, SkyCensus? census)
    {
        Objects = objects;
        Input = input;
        Options = options;
        this.census = census;
        Found = objects.Count(row => row.FalseAlarm < FalseAlarmLimit);
    }

    /// <summary>The rows.</summary>
    public IReadOnlyList<ObjectPeriod> Objects { get; }

    /// <summary>How many have a false alarm below 0.01. They are the first rows.</summary>
    public int Found { get; }

    /// <summary>The light curves that were searched, as the model left them.</summary>
    internal SearchInput Input { get; }

    internal PeriodSearchOptions Options { get; }

    /// <summary>What was found, in a few sentences.</summary>
    public IReadOnlyList<string> Describe()
    {
        ObjectPeriod[] periodic = [.. Objects.Take(Found)];
        int searched = Objects.Count(row => row.Reason.Length == 0);
        int confident = periodic.Count(row => row.Confidence >= Confident);
        int shared = periodic.Count(row => row.SharedRhythm.Length > 0);
        int corrected = Objects.Count(row => row.Reason.Length == 0 && row.AreTimesCorrected);
        List<string> lines =
        [
            $"{Found:N0} of {searched:N0} searched objects are periodic, with a false alarm below {FalseAlarmLimit}.",
        ];
        if (Found > 0)
            lines.Add($"For {confident:N0} of them the confidence in the period is {Confident} or more.");
        if (shared > 0)
            lines.Add($"{shared:N0} share a period near a day, a month or a year with many others: see sharedRhythm.");
        foreach (var same in Objects.Where(row => row.Reason.Length > 0).GroupBy(row => row.Reason.Split(':')[0]))
            lines.Add($"{same.Count():N0} got no period, such as {same.First().ObjectId} ({same.First().Reason}).");
        if (searched > 0)
            lines.Add($"The times were {(corrected > 0 ? "corrected to the barycentre" : "taken as they are")}.");
        return lines;
    }

    /// <summary>Writes the table. The file appears only when it is complete.</summary>
    /// <param name="path">A name that ends in one of <see cref="ResultFormats.Extensions"/>.</param>
    /// <param name="overwrite">Whether to replace an existing file.</param>
    /// <param name="provenance">How the table was made, for the formats that can say so.</param>
    /// <exception cref="ArgumentException">The name has another ending.</exception>
    /// <exception cref="UncleValException">The file exists, or cannot be written.</exception>
    public void Save(string path, bool overwrite = false, ResultProvenance? provenance = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        PeriodColumns.Of(Objects, census).Save(Objects, path, overwrite, provenance);
    }
}
