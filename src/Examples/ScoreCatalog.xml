<example>
  Writes a copy of a catalog with corrected errors.
  <code>
        <![CDATA[
ScoringSummary summary = ml.ScoreCatalog(model, "survey", "survey_calibrated");
Console.WriteLine($"{summary.Corrected} of {summary.Measurements} measurements were corrected.");
]]>
    </code>
</example>
