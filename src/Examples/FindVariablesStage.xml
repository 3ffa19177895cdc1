<example>
  Learns what constant stars look like, and then judges each object by itself.
  <code>
        <![CDATA[
IDataView objects = ml.Data.JoinBands(model.Transform(curves));
IDataView judged = ml.Transforms.FindVariables().Fit(objects).Transform(objects);
Console.WriteLine(judged.GetColumn<string>("Kind").Count(kind => kind != ""));
]]>
    </code>
</example>
