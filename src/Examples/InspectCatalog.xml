<example>
  Counts what a catalog holds.
  <code>
        <![CDATA[
CatalogSummary summary = ml.Data.InspectCatalog("survey");
Console.WriteLine($"{summary.UsableMeasurements} of {summary.Measurements} measurements are usable.");
]]>
    </code>
</example>
