<example>
  Downloads the light curves within 30″ of a position from the TAP service at the address <c>service</c>.
  <code>
        <![CDATA[
long measurements = ml.Data.FetchLightCurves(service, ra: 53.1, dec: -28.1, radiusArcsec: 30, "cone");
Console.WriteLine($"{measurements} measurements");
]]>
    </code>
</example>
