<example>
  Trains a small network by the classic recipe, for a few steps.
  <code>
        <![CDATA[
UncleCalibrateOptions options = UncleCalibrateOptions.Classic() with { HiddenSizes = [16, 16], MaxSteps = 5 };
UncleCalibrateTransformer trained = ml.Transforms.UncleCalibrate(options).Fit(curves);
Console.WriteLine($"{trained.Summary.ModelType} with the loss {trained.Summary.Loss}");
]]>
    </code>
</example>
