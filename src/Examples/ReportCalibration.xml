<example>
  Writes the figures and tables of an evaluation as one page.
  <code>
        <![CDATA[
CalibrationReport report = ml.ReportCalibration(curves, model);
report.Save("report.html");
Console.WriteLine(report.Metrics.Overall.Verdict);
]]>
    </code>
</example>
