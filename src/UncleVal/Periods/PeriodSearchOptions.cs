using Microsoft.ML;
using UncleVal.LightCurves;
using UncleVal.Periods;
using UncleVal.Rows;

namespace UncleVal;

/// <summary>Options of <c>FindPeriods</c>. None needs setting.</summary>
public sealed record PeriodSearchOptions
{
    /// <summary>The shortest period in days. Null means an hour, or less for a short curve of fast cadence.</summary>
    public double? MinPeriod { get; set; }

    /// <summary>The longest period in days, up to a curve's whole span. Null means half of the span.</summary>
    public double? MaxPeriod { get; set; }

    /// <summary>
    /// Whether to correct the times to the solar system's barycentre, which takes a position. Null does so where the
    /// catalog's convention says that they are not yet.
    /// </summary>
    public bool? CorrectTimes { get; set; }

    /// <summary>The columns to read.</summary>
    public InputColumnNames InputColumns { get; set; } = new();

    /// <summary>As <see cref="VariableSearchOptions.JoinRadiusArcsec"/>. The stage joins nothing.</summary>
    public double? JoinRadiusArcsec { get; set; }

    /// <summary>
    /// The processes that divide the objects, each with a view of its own share. Every rank gets the whole table. The
    /// stage ignores it.
    /// </summary>
    public Cluster? Cluster { get; set; }

    internal PeriodRange Range => new(MinPeriod, MaxPeriod);

    /// <summary>Whether to correct this view's times. It also checks that there are times.</summary>
    internal bool CorrectsTimesOf(DataViewSchema schema)
    {
        schema.Curve(LightCurveColumns.Mjd);
        if (CorrectTimes is true && schema.GetColumnOrNull(LightCurveColumns.Ra) is null)
            throw new UncleValException("The catalog has no ra and dec, which PeriodSearchOptions.CorrectTimes needs.");
        return CorrectTimes ?? CurveAnnotations.HasObservatoryTimes(schema);
    }

    internal PeriodSearchOptions Checked()
    {
        static void Require(bool holds, string rule)
        {
            if (!holds)
                throw new ArgumentException($"PeriodSearchOptions.{rule}.");
        }

        Require(
            MinPeriod is null or (> 0 and < double.PositiveInfinity),
            "MinPeriod must be a positive number of days"
        );
        Require(
            MaxPeriod is null or (> 0 and < double.PositiveInfinity),
            "MaxPeriod must be a positive number of days"
        );
        Require(!(MinPeriod >= MaxPeriod), "MinPeriod must be below PeriodSearchOptions.MaxPeriod");
        Require(JoinRadiusArcsec is null or (>= 0 and < double.PositiveInfinity), "JoinRadiusArcsec must be 0 or more");
        return this with { };
    }
}
