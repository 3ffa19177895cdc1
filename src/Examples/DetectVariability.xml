<example>
  Counts the light curves that vary.
  <code>
        <![CDATA[
IDataView judged = ml.Transforms.ScreenTrainingStars().Fit(curves).Transform(curves);
Console.WriteLine($"{judged.GetColumn<bool>("IsVariable").Count(varies => varies)} light curves vary.");
]]>
    </code>
</example>
