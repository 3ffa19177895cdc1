<example>
  Counts the objects in three regions of the sky. Coordinates are in degrees.
  <code>
        <![CDATA[
SkyRegion[] regions =
[
    SkyRegion.Cone(ra: 53.1, dec: -28.1, radiusArcsec: 3600),
    SkyRegion.Box(raMin: 52, raMax: 54, decMin: -29, decMax: -27),
    SkyRegion.Polygon((52, -29), (54, -29), (53, -27)),
];
foreach (SkyRegion region in regions)
    Console.WriteLine(ml.Data.InspectCatalog("survey", new CatalogOptions { Region = region }).Objects);
]]>
    </code>
</example>
