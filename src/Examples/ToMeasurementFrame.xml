<example>
  Shows scored light curves with a row for each measurement.
  <code>
        <![CDATA[
DataFrame frame = ml.Data.ToMeasurementFrame(model.Transform(curves), "ObjectId", "FluxErr", "CorrectedFluxErr");
Console.WriteLine(frame.Head(5));
]]>
    </code>
</example>
