<example>
  Learns the errors of a catalog, corrects them, and saves the model.
  <code>
        <![CDATA[
UncleCalibrateTransformer trained = ml.Transforms.UncleCalibrate().Fit(curves);
float[] errors = trained.Transform(curves).GetColumn<float[]>("CorrectedFluxErr").First();
Console.WriteLine($"{errors[0]} nJy");
ml.Model.Save(trained, curves.Schema, "trained.zip");
]]>
    </code>
</example>
