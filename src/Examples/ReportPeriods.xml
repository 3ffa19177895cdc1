<example>
  Draws the folds and periodograms of the surest periods.
  <code>
        <![CDATA[
PeriodTable periods = ml.FindPeriods(curves, model, new() { MinPeriod = 1 });
ml.ReportPeriods(periods).Save("periods.html");
Console.WriteLine($"The page has {new FileInfo("periods.html").Length} bytes.");
]]>
    </code>
</example>
