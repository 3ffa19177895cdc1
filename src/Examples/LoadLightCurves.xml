<example>
  Reads two bands of a catalog, and then a table that is in memory.
  <code>
        <![CDATA[
IDataView twoBands = ml.Data.LoadLightCurves("survey", new CatalogOptions { Bands = ["g", "r"] });
Console.WriteLine($"{twoBands.GetColumn<float[]>("Flux").Count()} light curves");

DataFrame table = DataFrame.LoadCsvFromString("id,band,flux,fluxErr\n1,r,5200,60\n1,r,5310,64");
float[] fluxes = ml.Data.LoadLightCurves(table).GetColumn<float[]>("Flux").Single();
Console.WriteLine(string.Join(", ", fluxes));
]]>
    </code>
</example>
