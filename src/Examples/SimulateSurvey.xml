<example>
  Writes a small survey whose true errors are known, and reads it.
  <code>
        <![CDATA[
ml.Data.SimulateSurvey("simulated", new SimulationOptions { Objects = 50, Epochs = 20 });
Console.WriteLine($"{ml.Data.InspectCatalog("simulated").LightCurves} light curves");
]]>
    </code>
</example>
