<example>
  Keeps the constant light curves.
  <code>
        <![CDATA[
IDataView constant = ml.Data.FilterVariableStars(curves);
Console.WriteLine($"{constant.GetColumn<float[]>("Flux").Count()} constant light curves");
]]>
    </code>
</example>
