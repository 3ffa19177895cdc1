<example>
  Finds every object's period, and gets the periodogram of the surest.
  <code>
        <![CDATA[
PeriodTable periods = ml.FindPeriods(curves, model, new() { MinPeriod = 1 });
periods.Save("periods.parquet");
ObjectPeriod best = periods.Objects[0];
Periodogram scan = ml.ComputePeriodogram(curves, best.ObjectId);
Console.WriteLine($"{best.Period} days with a confidence of {best.Confidence:F2}, from {scan.Count} frequencies.");
]]>
    </code>
</example>
