<example>
  Scores light curves with an ONNX file.
  <code>
        <![CDATA[
ITransformer imported = ml.Model.LoadOnnxErrorModel("model.onnx");
Console.WriteLine(imported.Transform(curves).GetColumn<float[]>("U").First()[0]);
]]>
    </code>
</example>
