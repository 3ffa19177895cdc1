<example>
  Finds out whether a model beats a constant factor.
  <code>
        <![CDATA[
var constant = new UncleCalibrateOptions { ModelType = ModelType.Constant, MaxSteps = 20 };
var models = new Dictionary<string, ITransformer>
{
    ["default"] = model,
    ["constant"] = ml.Transforms.UncleCalibrate(constant).Fit(curves),
};
Console.WriteLine(ml.RankCalibrations(curves, models));
]]>
    </code>
</example>
