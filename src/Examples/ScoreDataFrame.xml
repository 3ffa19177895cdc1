<example>
  Learns the errors of a table in memory, which has a row for each measurement, and adds the corrected ones.
  <code>
        <![CDATA[
DataFrame table = ml.Data.ToMeasurementFrame(curves, "ObjectId", "Band", "Flux", "FluxErr");
ITransformer trained = ml.Transforms.UncleCalibrate().Fit(ml.Data.LoadLightCurves(table));
DataFrame scored = ml.ScoreDataFrame(trained, table);
Console.WriteLine(scored["FluxErr_corrected"][0]);
]]>
    </code>
</example>
