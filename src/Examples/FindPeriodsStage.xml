<example>
  Adds each object's period to its light curves.
  <code>
        <![CDATA[
IDataView withPeriods = ml.Transforms.FindPeriods(new() { MinPeriod = 1 }).Fit(curves).Transform(curves);
Console.WriteLine(withPeriods.GetColumn<double>("PeriodFalseAlarm").Count(chance => chance < 0.01));
]]>
    </code>
</example>
