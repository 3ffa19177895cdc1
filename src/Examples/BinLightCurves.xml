<example>
Detrends a catalog, and writes its monthly means.
<code>
        <![CDATA[
ITransformer binning = ml.Transforms.BinLightCurves(days: 30).Fit(curves);
long bins = ml.Data.SaveBins(binning.Transform(curves), "monthly.ecsv");
Console.WriteLine($"{bins} monthly means");
]]>
    </code>
</example>
