<example>
  Whitens with the corrected errors. The mean square is near 1 for a constant star.
  <code>
        <![CDATA[
IDataView scored = model.Transform(curves);
IDataView whitened = ml.Transforms.Whiten(fluxErrColumnName: "CorrectedFluxErr").Fit(scored).Transform(scored);
Console.WriteLine(whitened.GetColumn<float[]>("Z").First().Average(z => z * z));
]]>
    </code>
</example>
