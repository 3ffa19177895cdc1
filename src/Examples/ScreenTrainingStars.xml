<example>
  Counts the light curves that training should leave out.
  <code>
        <![CDATA[
IDataView judged = ml.Transforms.ScreenTrainingStars().Fit(curves).Transform(curves);
Console.WriteLine($"{judged.GetColumn<bool>("IsVariable").Count(varies => varies)} are left out.");
]]>
    </code>
</example>
