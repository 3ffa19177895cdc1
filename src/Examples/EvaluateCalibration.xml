<example>
  Measures the width of the residuals before and after a model. It is 1 where the errors are right.
  <code>
        <![CDATA[
CalibrationMetrics metrics = ml.EvaluateCalibration(curves, model);
Console.WriteLine($"{metrics.Overall.Before.RobustWidth:F2} -> {metrics.Overall.After!.RobustWidth:F2}");
]]>
    </code>
</example>
