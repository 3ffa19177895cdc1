<example>
  Loads a catalog as a model expects it.
  <code>
        <![CDATA[
CatalogOptions options = new CatalogOptions().ForModel(model);
IDataView scored = model.Transform(ml.Data.LoadLightCurves("survey", options));
Console.WriteLine($"The {options.Image} image gives {scored.Schema.Count} columns.");
]]>
    </code>
</example>
