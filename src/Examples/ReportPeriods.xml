<example>
  Draws the folds and periodograms of the surest periods.
  <code>
        <![CDATA[
ml.ReportPeriods(ml.FindPeriods(curves, model, new() { MinPeriod = 0.2 })).Save("periods.html");
]]>
    </code>
</example>
