<example>
  Leaves the visits of a table out of training.
  <code>
        <![CDATA[
File.WriteAllText("bad_visits.csv", "exposure,comment\n2024110800246,tracking failed\n");
var cuts = new TrainingCuts { ExcludedVisits = [.. ml.Data.LoadVisitIds("bad_visits.csv")] };
Console.WriteLine($"{cuts.ExcludedVisits.Count} visit is left out.");
]]>
    </code>
</example>
