<example>
  Writes a fitted calibration for ONNX Runtime.
  <code>
        <![CDATA[
ml.Model.ExportOnnx(model, "exported.onnx");
Console.WriteLine($"{new FileInfo("exported.onnx").Length} bytes");
]]>
    </code>
</example>
