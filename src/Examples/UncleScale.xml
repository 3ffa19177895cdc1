<example>
  Shows the scaled features of one measurement.
  <code>
        <![CDATA[
UncleScaleTransformer scaler = ml.Transforms.UncleScale().Fit(curves);
float[] features = scaler.Transform(curves).GetColumn<float[]>("Features").First();
foreach ((string name, float value) in scaler.FeatureNames.Zip(features))
    Console.WriteLine($"{name}: {value:F3}");
]]>
    </code>
</example>
